using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Fix.Writing;
using HiMtf.Market.Instruments;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.MarketData;

/// <summary>Answers a SecurityListRequest(x) with today's terms of each instrument, in fragments.</summary>
internal static class SecurityList
{
    private const int PerFragment = 50;

    // SecurityListRequestType(559).
    private const int BySymbol = 0;
    private const int BySegment = 3;
    private const int All = 4;

    // SecurityRequestResult(560).
    private const int Valid = 0;
    private const int Unsupported = 1;
    private const int NoneFound = 2;

    // InstrAttribType(871).
    private const int TextAttribute = 99;

    /// <summary>Each step sends one fragment.</summary>
    public static IEnumerable<Action> Steps(
        FeedWriter feed,
        ushort session,
        FeedRequest request,
        IEnumerable<Instrument> named
    )
    {
        var found = Find(feed, request, named);

        // An empty list is answered too.
        int fragments = Math.Max(1, (found.Length + PerFragment - 1) / PerFragment);
        return Enumerable.Range(0, fragments).Select(StepFor);

        Action StepFor(int fragment) => () => SendFragment(feed, session, request, found, fragment);
    }

    private static Instrument[] Find(FeedWriter feed, FeedRequest request, IEnumerable<Instrument> named)
    {
        if (request.ListType == BySymbol && request.Instruments.Count > 0)
        {
            feed.LookAt(1);
            return [.. named];
        }

        feed.LookAt(feed.Market.Registry.Instruments.Count);
        var listed = feed.Market.Registry.Instruments.Where(instrument => instrument.IsListed);
        return request.ListType switch
        {
            BySegment => [.. listed.Where(instrument => Words.Of(instrument.Segment) == request.Segment)],
            BySymbol or All => [.. listed],
            _ => [],
        };
    }

    private static int ResultOf(FeedRequest request, Instrument[] found)
    {
        if (request.ListType is not (BySymbol or BySegment or All))
            return Unsupported;
        return found.Length == 0 ? NoneFound : Valid;
    }

    private static void SendFragment(
        FeedWriter feed,
        ushort session,
        FeedRequest request,
        Instrument[] found,
        int fragment
    )
    {
        int start = fragment * PerFragment;
        int end = Math.Min(start + PerFragment, found.Length);
        var fields = feed.Begin(request);
        fields.Add(Tag.SecurityReqID, request.Id);
        fields.Add(Tag.SecurityResponseID, $"{request.Id}-{fragment + 1}");
        fields.Add(Tag.SecurityRequestResult, ResultOf(request, found));
        fields.Add(Tag.TotNoRelatedSym, found.Length);
        fields.Add(Tag.LastFragment, end == found.Length ? 'Y' : 'N');
        if (end > start)
            fields.Add(Tag.NoRelatedSym, end - start);
        for (int i = start; i < end; i++)
            Add(ref fields, found[i], feed.Market.RulesOf(found[i]));
        feed.Send(session, MsgType.SecurityList, fields);
    }

    private static FormattableString[] PercentagesOf(InstrumentRules rules) =>
        rules.Segment == Segment.HiCert
            ? [$"limit-1={rules.Collar.InWords}", $"limit-2={rules.Limit2.InWords}", $"spread={rules.Spread.InWords}"]
            : [$"collar={rules.Collar.InWords}"];

    // FIX 4.4 has no fields for a tick or for limits, so they go as text attributes.
    private static void Add(ref FieldWriter fields, Instrument instrument, InstrumentRules rules)
    {
        FormattableString[] attributes =
        [
            $"reference={rules.Reference}",
            $"tick={rules.Ticks.TickAt(rules.Reference)}",
            $"low={rules.Limits.Low}",
            $"high={rules.Limits.High}",
            $"max-quantity={rules.MaxQuantity}",
            $"max-value={rules.MaxValue}",
            $"hours={rules.Entry.Hours ?? "closed"}",
            .. PercentagesOf(rules),
        ];
        FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
        if (rules.Day.Rulebook.Assumptions.MicOf(rules.Segment) is { } mic)
            fields.Add(Tag.SecurityExchange, mic);
        fields.Add(Tag.SecurityDesc, rules.Listing.Name);
        fields.Add(Tag.NoInstrAttrib, attributes.Length);
        foreach (var attribute in attributes)
        {
            fields.Add(Tag.InstrAttribType, TextAttribute);
            fields.Add(Tag.InstrAttribValue, FormattableString.Invariant(attribute));
        }

        fields.Add(Tag.Currency, rules.Listing.Currency);
        fields.Add(Tag.RoundLot, rules.Lot);
        fields.Add(Tag.TradingSessionID, Words.Of(rules.Segment));
    }
}
