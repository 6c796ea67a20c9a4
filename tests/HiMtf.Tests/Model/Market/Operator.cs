namespace HiMtf.Tests.Model;

/// <summary>The operator's commands and reloads.</summary>
internal sealed class Operator(Market market)
{
    /// <summary>An instrument that is resumed by name leaves its segment's halt too.</summary>
    public void Halt(Instrument instrument, bool isOn) =>
        SetHalts(instrument, byName: isOn, withSegment: isOn && instrument.IsHaltedWithSegment);

    public void Halt(HaltKind command)
    {
        foreach (var instrument in market.Instruments.Where(instrument => instrument.Kind == command.Kind))
        {
            if (instrument.IsHaltedWithSegment != command.IsOn)
                SetHalts(instrument, instrument.IsHaltedByName, withSegment: command.IsOn);
        }
    }

    public bool Cancel(PullOrder command)
    {
        var orders = market.Instruments.SelectMany(instrument => instrument.Orders);
        if (orders.FirstOrDefault(order => order.Number == command.Order) is not { } order)
            return false;
        bool couldSessionCancel = order.Session.Firm == command.ByFirm && order.Instrument.Stage == Stage.Open;
        if (command.ByFirm is not null && !couldSessionCancel)
            return false;
        market.Withdraw(other => other == order, Feature.OperatorCancel, isByOperator: true);
        return true;
    }

    public void Suspend(Suspend command)
    {
        Switch(market.SuspendedFirms, command.Firm, command.IsOn);
        if (command.IsOn)
            market.Withdraw(order => order.Session.Firm == command.Firm, Feature.KillSwitch, isByOperator: true);
    }

    public void Declare(Exceptional command) => Switch(market.ExceptionalFirms, command.Firm ?? "", command.IsOn);

    public void SetReference(Instrument instrument, decimal price)
    {
        Move(instrument, price);
        market.EnforceCollar(instrument);
    }

    public void SetLimit(SetLimit command)
    {
        var instrument = market.Find(command.Isin);
        instrument.Met |= Feature.LimitChange;
        if (command.Percent is not null || command.IsOff)
            instrument.OwnLimits[command.Name] = command.Percent;
        else
            instrument.OwnLimits.Remove(command.Name);
        market.EnforceCollar(instrument);
    }

    public bool CancelTrade(CancelErrorTrade command)
    {
        var trade = market
            .Instruments.SelectMany(instrument => instrument.Trades)
            .FirstOrDefault(trade => trade.Number == command.Trade);
        if (trade is not { IsCancelled: false, First.Instrument: var instrument })
            return false;
        if (instrument.Kind == Kind.Certificate && IsWithinThreshold(trade, command.FairPrice))
            return false;

        bool isAtClosingPrice = instrument.Stage == Stage.Closed && instrument.Reference == instrument.ClosingPrice;
        trade.IsCancelled = true;
        instrument.Met |= Feature.ErrorTrade;
        market.Reporter.Unfill(trade.First, trade);
        market.Reporter.Unfill(trade.Second, trade);
        if (instrument.Kind == Kind.Auction)
            market.Auction.TakeBack(instrument, trade);
        else if (isAtClosingPrice)
            instrument.Reference = instrument.ClosingPrice;
        market.EnforceCollar(instrument);
        return true;
    }

    public void Reload(Terms terms)
    {
        market.Terms = terms;
        foreach (var (session, membership) in market.Sessions.Zip(terms.Members))
            session.Terms = membership;
        foreach (var (instrument, listing) in market.Instruments.Zip(terms.Listings))
            Relist(instrument, listing);
        market.Risk.OnLimitsChanged();
    }

    private static void Switch(HashSet<string> firms, string firm, bool isOn)
    {
        if (isOn)
            firms.Add(firm);
        else
            firms.Remove(firm);
    }

    private static void Move(Instrument instrument, decimal reference)
    {
        instrument.Met |= Feature.LimitChange;
        instrument.Reference = reference;
        instrument.UpdatedDynamic = null;
        instrument.LastMid = null;
        instrument.Mids.Clear();
        instrument.Trades.ForEach(trade => trade.IsSuperseded = true);
    }

    private static bool IsWithinThreshold(Trade trade, decimal fairPrice)
    {
        bool isLeveraged = trade.First.Instrument.Listing.IsLeveraged;
        decimal threshold = Tables.ErrorThreshold(fairPrice, isUp: trade.Price > fairPrice, isLeveraged);
        return Instrument.IsWithin(trade.Price, fairPrice, threshold);
    }

    private void SetHalts(Instrument instrument, bool byName, bool withSegment)
    {
        bool wasHalted = instrument.IsHaltedByOperator;
        if (withSegment != instrument.IsHaltedWithSegment)
            instrument.Met |= Feature.SegmentHalt;
        (instrument.IsHaltedByName, instrument.IsHaltedWithSegment) = (byName, withSegment);
        if (instrument.Kind == Kind.Auction)
            market.Auction.Uncross(instrument);
        if (instrument.IsHaltedByOperator == wasHalted)
            return;

        instrument.Met |= Feature.Halt;
        if (!wasHalted)
            market.Matcher.BeginHalt(instrument);
        else if (instrument.Kind != Kind.Auction)
            market.Matcher.EndHalt(instrument);
    }

    /// <summary>Only an edited cell takes effect. Hours that would skip an opening or a close wait a day.</summary>
    private void Relist(Instrument instrument, Listing listing)
    {
        var old = instrument.Listing;
        if (listing != old)
            instrument.Met |= Feature.Reload;
        instrument.Listing = listing;
        var stage = market.Calendar.StageOf(listing, market.Now);
        if (stage == instrument.Stage || (stage < Stage.Open && instrument.Stage < Stage.Open))
        {
            instrument.Hours = listing;
            instrument.Stage = stage;
        }

        if (listing.Reference != old.Reference)
            Move(instrument, listing.Reference);
        if (listing.Collar != old.Collar)
            instrument.OwnLimits.Remove(LimitName.Collar);
        market.EnforceCollar(instrument);
    }
}
