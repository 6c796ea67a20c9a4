using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Requests;
using QuickFix;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>One line of what "send" prints.</summary>
internal sealed record SentReport(string Id, string Result, string Report, bool IsRefusal);

/// <summary>Sends orders on a session, and puts the venue's answers into words.</summary>
internal sealed class OrderSender(Member member)
{
    // So many are sent before their answers are awaited, which keeps the progress bar true.
    private const int OrdersPerRound = 100;

    private const int AllSecurities = 4;

    private static readonly TimeSpan _rateWindow = TimeSpan.FromSeconds(1);

    public List<SentReport> Reports { get; } = [];

    /// <summary>The orders that have had their answer.</summary>
    public int Answered { get; private set; }

    /// <exception cref="TimeoutException">The venue has stopped answering.</exception>
    public async Task SendAsync(List<OrderLine> orders, Action<long, long> showProgress)
    {
        // Reports that waited for the session, such as an auction's fills, come first.
        Reports.AddRange((await member.DrainAsync()).Select(ReportOf));
        if (!orders.TrueForAll(order => order.NamesIsin))
            orders = (await AskForNamesAsync()).Resolve(orders);

        foreach (var round in orders.Chunk(OrdersPerRound))
        {
            await SendRoundAsync(round);
            showProgress(Answered, orders.Count);
        }
    }

    private static SentReport ReportOf(Message message) =>
        new(
            message.Field(Tag.ClOrdID) ?? "",
            Wording.Result(message),
            Wording.Describe(message),
            Wording.IsRefusal(message)
        );

    private static IEnumerable<NamedInstrument> InstrumentsIn(Message list) =>
        Enumerable
            .Range(1, list.GroupCount(Tag.NoRelatedSym))
            .Select(number => list.GetGroup(number, Tag.NoRelatedSym))
            .Select(entry => new NamedInstrument(
                entry.GetString(Tag.SecurityID),
                entry.GetString(Tag.Symbol),
                entry.GetString(Tag.SecurityDesc)
            ));

    private async Task<InstrumentNames> AskForNamesAsync()
    {
        var request = new QuickFix.FIX44.SecurityListRequest(new(member.NextId()), new(AllSecurities));
        var answers = (await member.AskAsync(request)).ToLookup(answer => answer is QuickFix.FIX44.SecurityList);
        Reports.AddRange(answers[false].Select(ReportOf));
        return new InstrumentNames([.. answers[true].SelectMany(InstrumentsIn)]);
    }

    private async Task SendRoundAsync(OrderLine[] round)
    {
        int first = Reports.Count;
        Array.ForEach(round, order => member.Send(order.ToMessage()));
        Reports.AddRange((await member.DrainAsync()).Select(ReportOf));
        Answered += round.Length;

        // Each order has one first answer, and they come in order. So the last duplicates of an id are its last lines.
        var unexplained = round.ToList();
        for (int index = Reports.Count - 1; index >= first; index--)
        {
            var report = Reports[index];
            int place = unexplained.FindLastIndex(order => order.Id == report.Id);
            if (report.Result != RejectCode.DuplicateOrder.Name() || place < 0)
                continue;

            var order = unexplained[place];
            unexplained.RemoveAt(place);
            string state = EarlierOrder.Describe(order, await AskForStatusAsync(order));
            Reports[index] = report with { Report = $"{report.Result}: {state}" };
        }
    }

    private async Task<Message?> AskForStatusAsync(OrderLine order)
    {
        var status = await TryAsync();
        if (status is not null && Wording.Result(status) == RejectCode.Throttle.Name())
        {
            await Task.Delay(_rateWindow);
            status = await TryAsync();
        }

        return status;

        async Task<Message?> TryAsync()
        {
            var answers = await member.AskAsync(order.ToStatusRequest());
            var answer = answers.Find(message => message.IsSetField(Tag.OrdStatusReqID));
            Reports.AddRange(answers.Where(message => message != answer).Select(ReportOf));
            return answer;
        }
    }
}
