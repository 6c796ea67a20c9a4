using System.Text.RegularExpressions;

namespace HiMtf.Tests;

/// <summary>The fifth promise: an answer never claims more than was done.</summary>
internal static partial class AnswersAreTrue
{
    public static void Check(SimBook book)
    {
        foreach (var answer in book.Reports)
        {
            if (answer is { Type: "r", Code: "OK" })
                CheckMassCancel(answer, book.Find(answer[11]), book);
            else if (answer.Type == "b")
                CheckMassQuote(answer, book.Find(answer[117]).Message);
        }
    }

    private static void CheckMassCancel(Wire answer, SentRequest request, SimBook book)
    {
        var asked = request.Message;
        var later = book.Executions.FirstOrDefault(report =>
            report[150] is "0" or "8" && book.Find(report[11])?.Place > request.Place
        );
        int left = book.Orders.Count(order =>
            book.Find(order[0][11]) is { } entry
            && entry.Place < request.Place
            && !book.Repeated.Contains(order[0][11])
            && (asked[54] ?? entry.Message[54]) == entry.Message[54]
            && (asked[115] ?? entry.Message[115]) == entry.Message[115]
            && WasLiveAt(later, order)
        );
        int admitted = OrdersLeft().Match(answer[58] ?? "") is { Success: true } count
            ? int.Parse(count.Value, null)
            : 0;
        Assert.True(left <= admitted, $"A mass cancel left {left} orders live, and said: {answer}");
    }

    /// <param name="later">The answer to the member's next order; or null for the end of the run.</param>
    private static bool WasLiveAt(Wire later, List<Wire> order)
    {
        var last = order.FindLast(report => report[150] != "H");
        return last[151] != "0" || (later is not null && SimBook.ExecIdOf(last) > SimBook.ExecIdOf(later));
    }

    // Of two entries for one instrument, only one can stand.
    private static void CheckMassQuote(Wire answer, Wire request)
    {
        var entries = request.All(299).Zip(request.All(55), (id, isin) => (Id: id, Isin: isin));
        var standing = entries.ExceptBy(answer.All(299), entry => entry.Id).CountBy(entry => entry.Isin);
        Assert.True(
            standing.All(instrument => instrument.Value == 1),
            $"A mass quote's answer claims too much: {answer}"
        );
    }

    [GeneratedRegex(@"\d+(?= orders? stays? live)")]
    private static partial Regex OrdersLeft();
}
