using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>
/// Answers a SecurityListRequest(x) with today's terms of each instrument, in fragments. A subscriber then gets each
/// instrument again whenever its entry changes.
/// </summary>
/// <param name="named">The instrument that the request names, if it is listed.</param>
internal sealed class SecurityList(ushort session, FeedRequest request, Instrument? named) : IWatch
{
    private const int PerFragment = 50;
    private const int InstrumentsPerLook = 1_000;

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

    private const string Delisted = "delisted";

    private readonly Dictionary<int, (InstrumentRules Rules, string Status)> _shown = [];
    private readonly List<Instrument> _toSend = [];
    private (long Rules, long Halts)? _seen;
    private int _nextToLookAt;
    private int _sentCount;
    private int _fragments;

    public FeedRequest Request => request;

    /// <summary>Whether it is a subscription that stands. Its list may be empty so far.</summary>
    public bool IsAccepted =>
        request.Interest == Interest.Subscribe && IsSupported && (request.Instruments.Count == 0 || named is not null);

    private bool IsSupported =>
        !request.HasOtherCriterion
        && request.ListType switch
        {
            BySegment => request.Segment is not null,
            _ => request.ListType is BySymbol or All,
        };

    /// <summary>Each call looks at some instruments, or sends one fragment.</summary>
    public bool Update(FeedWriter feed, long nowUs)
    {
        var market = feed.Market;
        if (_nextToLookAt == 0)
        {
            var version = (market.RulesVersion, market.HaltsVersion);
            if (_seen == version)
                return true;
            _seen = version;
        }

        if (!LookForChanges(feed))
            return false;

        // An empty list is answered too.
        if (_toSend.Count > 0 || _fragments == 0)
            SendFragment(feed);
        if (_sentCount < _toSend.Count)
            return false;

        _toSend.Clear();
        _sentCount = 0;
        _nextToLookAt = 0;
        return true;
    }

    private static string StatusOf(Instrument instrument)
    {
        if (!instrument.IsListed)
            return Delisted;
        return instrument.Status.IsHalted ? "halted" : "listed";
    }

    private static object TermsOf(InstrumentRules rules) =>
        (
            (rules.Listing.Name, rules.Listing.Symbol, rules.Listing.Currency, rules.Lot, rules.Segment),
            (rules.Reference, rules.Ticks.TickAt(rules.Reference), rules.Limits, rules.MaxQuantity, rules.MaxValue),
            (rules.Entry.Hours, rules.Collar, rules.Limit2, rules.Spread),
            rules.Day.Rulebook.Settings.MicOf(rules.Segment)
        );

    /// <returns>Whether it has looked at all of them.</returns>
    private bool LookForChanges(FeedWriter feed)
    {
        var instruments = feed.Market.Registry.Instruments;
        if (_nextToLookAt == int.MaxValue)
            return true;

        bool isAboutAll = IsSupported && request.Instruments.Count == 0;
        int count = isAboutAll ? Math.Min(InstrumentsPerLook, instruments.Count - _nextToLookAt) : 0;
        _toSend.AddRange(instruments.GetRange(_nextToLookAt, count).Where(each => HasChanged(each, feed.Market)));
        if (IsSupported && named is not null && HasChanged(named, feed.Market))
            _toSend.Add(named);

        feed.LookAt(count + 1);
        _nextToLookAt += count;
        if (isAboutAll && _nextToLookAt < instruments.Count)
            return false;
        _nextToLookAt = int.MaxValue;
        return true;
    }

    private bool HasChanged(Instrument instrument, MarketState market)
    {
        if (!_shown.TryGetValue(instrument.Index, out var shown))
            return instrument.IsListed && IsAskedFor(instrument);
        if (shown.Status != StatusOf(instrument))
            return true;

        var rules = market.RulesOf(instrument);
        _shown[instrument.Index] = shown with { Rules = rules };
        return instrument.IsListed && rules != shown.Rules && !TermsOf(rules).Equals(TermsOf(shown.Rules));
    }

    private bool IsAskedFor(Instrument instrument)
    {
        bool isInSegment = request.Segment is null or "1" || request.Segment == Words.Of(instrument.Segment);
        string currency = instrument.Listing.Currency;
        return isInSegment && currency.Equals(request.Currency ?? currency, StringComparison.OrdinalIgnoreCase);
    }

    private void SendFragment(FeedWriter feed)
    {
        var fragment = _toSend.GetRange(_sentCount, Math.Min(PerFragment, _toSend.Count - _sentCount));
        _sentCount += fragment.Count;
        _fragments++;
        int found = _toSend.Count == 0 ? NoneFound : Valid;

        var fields = feed.Begin(request);
        fields.Add(Tag.SecurityReqID, request.Id);
        fields.Add(Tag.SecurityResponseID, $"{request.Id}-{_fragments}");
        fields.Add(Tag.SecurityRequestResult, IsSupported ? found : Unsupported);
        fields.Add(Tag.TotNoRelatedSym, _toSend.Count);
        fields.Add(Tag.LastFragment, _sentCount == _toSend.Count ? 'Y' : 'N');
        if (fragment.Count > 0)
            fields.Add(Tag.NoRelatedSym, fragment.Count);
        foreach (var instrument in fragment)
        {
            var rules = feed.Market.RulesOf(instrument);
            Add(ref fields, instrument, rules);
            if (request.Interest == Interest.Subscribe)
                _shown[instrument.Index] = (rules, StatusOf(instrument));
        }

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
            $"status={StatusOf(instrument)}",
            .. PercentagesOf(rules),
        ];
        FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
        if (rules.Day.Rulebook.Settings.MicOf(rules.Segment) is { } mic)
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
