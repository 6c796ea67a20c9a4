namespace HiMtf.Tests.Model;

/// <summary>The operator's commands and reloads.</summary>
internal sealed class Operator(Market market)
{
    public void Halt(Instrument instrument, bool isOn)
    {
        if (instrument.IsHaltedByOperator == isOn)
            return;
        instrument.IsHaltedByOperator = isOn;
        instrument.Met |= Feature.Halt;
        if (isOn)
            market.Matcher.BeginHalt(instrument);
        else if (instrument.Kind == Kind.Auction)
            market.Auction.Uncross(instrument);
        else
            market.Matcher.EndHalt(instrument);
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
        market.Auction.CancelOutsideCollar(instrument);
    }

    public void SetLimit(SetLimit command)
    {
        var instrument = market.Find(command.Isin);
        instrument.Met |= Feature.LimitChange;
        if (command.Percent is not null || command.IsOff)
            instrument.OwnLimits[command.Name] = command.Percent;
        else
            instrument.OwnLimits.Remove(command.Name);
        market.Auction.CancelOutsideCollar(instrument);
    }

    public bool CancelTrade(CancelErrorTrade command)
    {
        var trade = market
            .Instruments.SelectMany(instrument => instrument.Trades)
            .FirstOrDefault(trade => trade.Number == command.Trade);
        if (trade is not { IsCancelled: false, First.Instrument: { Kind: Kind.Certificate } instrument })
            return false;
        bool isUp = trade.Price > command.FairPrice;
        decimal threshold = Tables.ErrorThreshold(command.FairPrice, isUp, instrument.Listing.IsLeveraged);
        if (Instrument.IsWithin(trade.Price, command.FairPrice, threshold))
            return false;

        bool isAtClosingPrice = instrument.Stage == Stage.Closed && instrument.Reference == instrument.ClosingPrice;
        trade.IsCancelled = true;
        instrument.Met |= Feature.ErrorTrade;
        market.Reporter.Unfill(trade.First, trade);
        market.Reporter.Unfill(trade.Second, trade);
        if (isAtClosingPrice)
            instrument.Reference = instrument.ClosingPrice;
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
        market.Auction.CancelOutsideCollar(instrument);
    }
}
