using System.Globalization;
using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Alerts the operator, and sends members their news.</summary>
internal sealed class Notices(MarketState state, Recorder recorder)
{
    private const int IsinsPerNotice = 200;

    public void Alert(NoticeKind kind, Instrument instrument, Price price) =>
        recorder.Record(OutcomeKind.Notice, new Notice(recorder.TimeUs, kind, instrument.Index, Notice.None, price));

    public void TellOfStress(IEnumerable<Instrument> instruments, bool isStressed)
    {
        if (isStressed)
            Broadcast(
                NoticeKind.StressDeclared,
                instruments,
                "Market stress declared",
                "Stressed market conditions apply to"
            );
        else
            Broadcast(
                NoticeKind.StressEnded,
                instruments,
                "Market stress ended",
                "Stressed market conditions no longer apply to"
            );
    }

    /// <summary>One specialist's circumstances are told to that firm alone.</summary>
    public void TellOfExceptionalCircumstances(Firm? firm, bool areInForce)
    {
        var kind = areInForce ? NoticeKind.ExceptionalDeclared : NoticeKind.ExceptionalEnded;
        var notice = new Notice(recorder.TimeUs, kind, Notice.None, firm?.Index ?? Notice.None, default);
        string headline = $"Exceptional circumstances {(areInForce ? "declared" : "ended")}";
        string change = $"The spread obligation {(areInForce ? "is lifted" : "applies again")}";
        if (firm is null)
            Broadcast(notice, headline, $"{change} for the whole market.");
        else
            TellFirm(firm, notice, headline, $"{change} for specialist {firm.Name}.");
    }

    /// <summary>
    /// Tells of each certificate whose Limit 1, Limit 2 or spread is no longer as in its earlier rules.
    /// </summary>
    public void TellOfNewLimits(IEnumerable<(Instrument Instrument, InstrumentRules Before)> changes)
    {
        var changed = changes.Where(change => HasNewLimits(change.Instrument, change.Before));
        var certificates = changed.Select(change => change.Instrument);
        foreach (var alike in certificates.GroupBy(certificate => LimitsOf(state.RulesOf(certificate))))
        {
            var (limit1, limit2, spread) = alike.Key;
            string limits =
                $"Limit 1 is {limit1.InWords}, Limit 2 is {limit2.InWords} "
                + $"and the maximum spread is {spread.InWords} for";
            Broadcast(NoticeKind.LimitsChanged, alike, "Price limits changed", limits);
        }
    }

    /// <summary>Tells the firms that had orders in it. The news waits for their sessions.</summary>
    public void TellOfMissedAuction()
    {
        var shares = state.Registry.Instruments.Where(each => each.Segment == Segment.OrderDriven);
        var sessions = shares.SelectMany(share => share.OrdersBySession.FindSessions());
        var firms = sessions.Select(session => state.Registry.Sessions[session].Firm).Distinct().ToList();
        if (firms.Count == 0)
            return;

        var notice = new Notice(recorder.TimeUs, NoticeKind.AuctionMissed, Notice.None, Notice.None, default);
        string text =
            $"The venue was down for the whole auction phase of {state.Day.Date:O}, so that week has no auction. "
            + $"Orders that are not valid for the auction of {state.Day.NextAuctionDay:O} have expired.";
        Record(notice, "No auction this week", text);
        foreach (var session in firms.SelectMany(firm => firm.Sessions))
            recorder.Tell(session);
    }

    /// <summary>For an event that may have changed a day that has been judged already.</summary>
    public void TellOfBreachesIfClosed(Instrument instrument)
    {
        if (state.TimetableTimeOf(recorder.TimeUs) >= state.RulesOf(instrument).Entry.EndUs)
            TellOfBreaches(instrument);
    }

    /// <summary>
    /// Judges the day's ratios. Each breach is told once, and the news waits for a session that is away.
    /// </summary>
    public void TellOfBreaches(Instrument instrument)
    {
        if (!OtrFigures.MayHaveBreach(state, instrument))
            return;
        foreach (var figures in OtrFigures.Of(state, instrument))
        {
            ushort firm = figures.Activity.Firm;
            if (!figures.IsBreach || instrument.FirmsToldOfBreach.Items.Contains(firm))
                continue;

            string text = string.Create(
                CultureInfo.InvariantCulture,
                $"OTR: on {figures.Date:O} the order-to-trade ratio in {instrument.Listing.Isin} was "
                    + $"{figures.ByNumber:0.##} by number (limit {figures.MaxByNumber}) and "
                    + $"{figures.ByVolume:0.##} by volume (limit {figures.MaxByVolume})."
            );
            var notice = new Notice(recorder.TimeUs, NoticeKind.OtrBreach, instrument.Index, firm, default);
            TellFirm(state.Registry.Firms[firm], notice, $"OTR breach in {instrument.Listing.Isin}", text);
        }
    }

    private static (Percent Limit1, Percent Limit2, Percent Spread) LimitsOf(InstrumentRules rules) =>
        (rules.Collar, rules.Limit2, rules.Spread);

    private bool HasNewLimits(Instrument instrument, InstrumentRules before)
    {
        bool isStillCertificate = before.Segment == Segment.HiCert && instrument.Segment == Segment.HiCert;
        return instrument.IsListed && isStillCertificate && LimitsOf(before) != LimitsOf(state.RulesOf(instrument));
    }

    // The text ends in the instruments' ISINs, over as many notices as they need.
    private void Broadcast(NoticeKind kind, IEnumerable<Instrument> instruments, string headline, string textStart)
    {
        foreach (var group in instruments.Chunk(IsinsPerNotice))
        {
            string isins = string.Join(", ", group.Select(instrument => instrument.Listing.Isin));
            int index = group.Length == 1 ? group[0].Index : Notice.None;
            var notice = new Notice(recorder.TimeUs, kind, index, Notice.None, default);
            Broadcast(notice, headline, $"{textStart} {isins}.");
        }
    }

    private void TellFirm(Firm firm, Notice notice, string headline, string text)
    {
        Record(notice, headline, text);
        foreach (var session in firm.Sessions)
            recorder.Tell(session);
    }

    private void Broadcast(Notice notice, string headline, string text)
    {
        Record(notice, headline, text);
        foreach (var session in state.Registry.Sessions)
            recorder.TellIfThere(session);
    }

    private void Record(Notice notice, string headline, string text)
    {
        var record = recorder.Begin();
        record.Write(notice);
        record.WriteText(Encoding.ASCII.GetBytes(headline));
        record.WriteText(Encoding.ASCII.GetBytes(text));
        recorder.Record(OutcomeKind.Notice, record.Written);
    }
}
