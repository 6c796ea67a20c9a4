using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Orders;
using QuickFix;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>One line of what "send" prints.</summary>
internal sealed record SentReport(string Id, string Result, string Report, bool IsRefusal);

/// <summary>Sends orders on a session, and puts the venue's answers into words.</summary>
internal sealed class OrderSender(Member member, TextWriter error)
{
    // So many are sent before their answers are awaited, which keeps the progress bar true.
    private const int OrdersPerRound = 100;

    private const int AllSecurities = 4;

    // A little over the second in which the venue counts.
    private static readonly TimeSpan _rateWindow = TimeSpan.FromSeconds(1.05);

    private bool _isSentAgain;

    public List<SentReport> Reports { get; } = [];

    /// <summary>The orders that have had their answer.</summary>
    public int Answered { get; private set; }

    /// <exception cref="TimeoutException">The venue has stopped answering.</exception>
    public async Task SendAsync(List<OrderLine> orders, Action<long, long> showProgress)
    {
        // Reports that waited for the session, such as an auction's fills, come first.
        Reports.AddRange((await member.DrainAsync()).Select(ReportOf));
        if (!orders.TrueForAll(order => order.NamesIsin && order.AlsoNamed.Length == 0))
            orders = [.. (await AskForNamesAsync()).Resolve(orders, error)];

        foreach (var round in MadeIds.Complete(orders).Chunk(OrdersPerRound))
        {
            await SendRoundAsync(round);
            showProgress(Answered, orders.Count);
        }
    }

    private static bool Has(Message answer, RejectCode code) =>
        answer.Field(Tag.Text)?.StartsWith($"{code.Name()}:", StringComparison.Ordinal) == true;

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
        Array.ForEach(round, order => member.Send(order.ToMessage()));
        var answers = await member.DrainAsync();
        Answered += round.Length;
        _isSentAgain |= answers.Exists(answer => Has(answer, RejectCode.DuplicateOrder));

        // Each order has one first answer, and those come in order.
        var unanswered = round.ToList();
        foreach (var answer in answers)
        {
            int place = Wording.IsFirstAnswer(answer)
                ? unanswered.FindIndex(order => order.Id == answer.Field(Tag.ClOrdID))
                : -1;
            if (place < 0)
            {
                Reports.Add(ReportOf(answer));
                continue;
            }

            await ReportAsync(unanswered[place], answer);
            unanswered.RemoveAt(place);
        }
    }

    // In a file that is sent again, the duplicates use up the session's rate, so the rest would never get their turn.
    private async Task ReportAsync(OrderLine order, Message answer)
    {
        List<Message> later = [];
        if (_isSentAgain && Has(answer, RejectCode.Throttle))
            answer = await AskWithinRateAsync(order.ToMessage, Wording.IsFirstAnswer, later) ?? answer;

        var report = ReportOf(answer);
        if (Has(answer, RejectCode.DuplicateOrder))
        {
            var status = await AskWithinRateAsync(order.ToStatusRequest, IsStatus, later);
            report = report with { Report = $"{report.Result}: {EarlierOrder.Describe(order, status)}" };
        }

        Reports.AddRange([report, .. later.Select(ReportOf)]);

        static bool IsStatus(Message message) => message.IsSetField(Tag.OrdStatusReqID);
    }

    /// <param name="others">Gets the messages that come meanwhile.</param>
    private async Task<Message?> AskWithinRateAsync(
        Func<Message> request,
        Predicate<Message> isAnswer,
        List<Message> others
    )
    {
        var answer = await AskAsync();
        if (answer is null || !Has(answer, RejectCode.Throttle))
            return answer;

        await Task.Delay(_rateWindow);
        return await AskAsync();

        async Task<Message?> AskAsync()
        {
            var messages = await member.AskAsync(request());
            var found = messages.Find(isAnswer);
            others.AddRange(messages.Where(message => message != found));
            return found;
        }
    }
}
