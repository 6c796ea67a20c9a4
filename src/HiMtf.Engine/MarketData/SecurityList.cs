using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Market.Instruments;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.MarketData;

/// <summary>Answers a SecurityListRequest(x) with today's terms of each instrument, in fragments.</summary>
internal static class SecurityList
{
    private const int PerFragment = 50;
    private const int BySymbol = 0,
        BySegment = 3,
        All = 4;
    private const int Valid = 0,
        Unsupported = 1,
        NoneFound = 2;
    private const int TextAttribute = 99;

    /// <summary>Each step sends one fragment.</summary>
    public static IEnumerable<Action> Steps(
        FeedWriter feed,
        ushort session,
        FeedRequest request,
        IEnumerable<Instrument> named
    )
    {
        feed.LookAt(
            request.Instruments.Count > 0 && request.ListType == BySymbol ? 1 : feed.Market.Registry.Instruments.Count
        );
        var listed = feed.Market.Registry.Instruments.Where(instrument => instrument.IsListed);
        Instrument[] found = request.ListType switch
        {
            BySymbol when request.Instruments.Count > 0 => [.. named],
            BySegment => [.. listed.Where(instrument => Words.Of(instrument.Segment) == request.Segment)],
            BySymbol or All => [.. listed],
            _ => [],
        };
        int result =
            request.ListType is not (BySymbol or BySegment or All) ? Unsupported
            : found.Length == 0 ? NoneFound
            : Valid;
        return found
            .Chunk(PerFragment)
            .DefaultIfEmpty([])
            .Select(
                (fragment, i) =>
                    (Action)(
                        () =>
                        {
                            var fields = feed.Begin(request);
                            fields.Add(Tag.SecurityReqID, request.Id);
                            fields.Add(Tag.SecurityResponseID, $"{request.Id}-{i + 1}");
                            fields.Add(Tag.SecurityRequestResult, result);
                            fields.Add(Tag.TotNoRelatedSym, found.Length);
                            fields.Add(Tag.LastFragment, (i + 1) * PerFragment >= found.Length ? 'Y' : 'N');
                            if (fragment.Length > 0)
                                fields.Add(Tag.NoRelatedSym, fragment.Length);
                            foreach (var instrument in fragment)
                                Add(ref fields, instrument, feed.Market.RulesOf(instrument));
                            feed.Send(session, MsgType.SecurityList, fields);
                        }
                    )
            );
    }

    private static FormattableString[] PercentagesOf(InstrumentRules rules) =>
        rules.Segment == Segment.HiCert
            ? [$"limit-1={rules.Collar.InWords}", $"limit-2={rules.Limit2.InWords}", $"spread={rules.Spread.InWords}"]
            : [$"collar={rules.Collar.InWords}"];

    // FIX 4.4 has no fields for a tick or for limits, so they go as text attributes.
    private static void Add(ref FixWriter fields, Instrument instrument, InstrumentRules rules)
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
