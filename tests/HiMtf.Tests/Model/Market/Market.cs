namespace HiMtf.Tests.Model;

/// <summary>
/// The whole market, slowly and plainly, from its rules. It uses nothing of the product's, so that a mistake
/// must be made twice to go unseen.
/// </summary>
internal sealed class Market
{
    private readonly IReadOnlyList<Terms> _variants;
    private long _lastNumber;

    public Market(IReadOnlyList<Terms> variants, int variant, DateTime now)
    {
        _variants = variants;
        Terms = variants[variant];
        Now = now;
        Calendar = new Calendar(Terms.Holidays);
        Instruments = [.. Terms.Listings.Select(listing => new Instrument(listing))];
        Sessions = [.. Terms.Members.Select(member => new Session(member))];
        Ratios = new Ratios(this);
        Reporter = new Reporter(this);
        Checks = new Checks(this);
        Matcher = new Matcher(this);
        Auction = new Auction(this);
        Orders = new OrderDesk(this);
        Quotes = new QuoteDesk(this);
        Operator = new Operator(this);
        Timetable = new Timetable(this);
        Risk = new RiskDesk(this);
        foreach (var instrument in Instruments)
        {
            instrument.Stage = Calendar.StageOf(instrument.Hours, now);
            if (instrument.Listing.PeriodStart is { } start)
                instrument.Year = ObservationYear.Around(start, now);
        }
    }

    public DateTime Now { get; set; }

    /// <summary>Time passes, and nothing trades.</summary>
    public bool IsDown { get; private set; }

    public Terms Terms { get; set; }

    public Calendar Calendar { get; set; }

    public List<Instrument> Instruments { get; }

    public List<Session> Sessions { get; }

    public HashSet<string> SuspendedFirms { get; } = [];

    /// <summary>The firms under exceptional circumstances. An empty name is the whole market.</summary>
    public HashSet<string> ExceptionalFirms { get; } = [];

    public Ratios Ratios { get; }

    public Reporter Reporter { get; }

    public Checks Checks { get; }

    public Matcher Matcher { get; }

    public Auction Auction { get; }

    public OrderDesk Orders { get; }

    public QuoteDesk Quotes { get; }

    public Operator Operator { get; }

    public Timetable Timetable { get; }

    public RiskDesk Risk { get; }

    public long NextNumber() => ++_lastNumber;

    public Instrument Find(string isin) => Instruments.Find(instrument => instrument.Isin == isin);

    public Session SessionOf(string compId) => Sessions.Find(session => session.CompId == compId);

    /// <summary>Leaves the step's reports with the sessions. Returns false if a command is to be refused.</summary>
    public bool Take(Step step)
    {
        Sessions.ForEach(session => session.Reports.Clear());
        Instruments.ForEach(instrument => instrument.Met = StandingFeatures(instrument));
        Risk.News.Clear();
        bool isDone = true;
        switch (step)
        {
            case Enter enter:
                Orders.Enter(enter);
                break;
            case Replace replace:
                Orders.Replace(replace);
                break;
            case Cancel cancel:
                Orders.Cancel(cancel);
                break;
            case MassCancel cancel:
                Orders.CancelAll(cancel);
                break;
            case Quote quote:
                Quotes.Enter(quote);
                break;
            case CancelQuote cancel:
                Quotes.Cancel(cancel);
                break;
            case Disconnect disconnect:
                Disconnect([SessionOf(disconnect.Session)]);
                break;
            case EndBreakerEarly end:
                Timetable.EndBreaker(Find(end.Isin));
                break;
            case Halt halt:
                Operator.Halt(Find(halt.Isin), halt.IsOn);
                break;
            case HaltKind halt:
                Operator.Halt(halt);
                break;
            case PullOrder pull:
                isDone = Operator.Cancel(pull);
                break;
            case Suspend suspend:
                Operator.Suspend(suspend);
                break;
            case Exceptional exceptional:
                Operator.Declare(exceptional);
                break;
            case SetReference set:
                Operator.SetReference(Find(set.Isin), set.Price);
                break;
            case SetLimit set:
                Operator.SetLimit(set);
                break;
            case CancelErrorTrade cancel:
                isDone = Operator.CancelTrade(cancel);
                break;
            case SetOwnLimit set:
                Risk.Set(set);
                break;
            case Release release:
                isDone = Risk.Release(release);
                break;
            case Override terms:
                isDone = Risk.Grant(terms);
                break;
            case MoveClock move:
                Timetable.RunTo(move.To);
                break;
            case Reload reload:
                Operator.Reload(_variants[reload.Variant]);
                break;
            case CrashAndStart restart:
                Restart(restart);
                break;
        }

        Risk.Settle();
        Sessions.ForEach(session => session.IsAway = false);
        return isDone;
    }

    /// <summary>Cancels that no session has asked for. Only the operator reaches into a frozen book.</summary>
    public void Withdraw(Predicate<Order> isChosen, Feature cause, bool isByOperator = false)
    {
        foreach (var instrument in Instruments)
        {
            var orders = instrument.Orders.FindAll(isChosen);
            if (orders.Count > 0)
                instrument.Met |= cause;
            foreach (var order in orders.Where(order => !order.IsQuote))
            {
                if (instrument.IsFrozen && !isByOperator)
                    order.IsDoomed = true;
                else if (cause is Feature.KillSwitch or Feature.Disconnect)
                    Reporter.Cancel(order);
                else
                    Reporter.Kill(order);
            }

            if (orders.Exists(order => order.IsQuote))
                Quotes.Remove(instrument, QuoteDesk.Removed);
        }
    }

    /// <summary>In a continuous book an order stays, unless it could trade outside the collar.</summary>
    public void EnforceCollar(Instrument instrument)
    {
        Withdraw(order => order.Instrument == instrument && IsOutside(order), Feature.LimitChange, isByOperator: true);

        bool IsOutside(Order order) =>
            (order.Price ?? order.LastPrice) is { } price
            && !instrument.IsInsideCollar(price)
            && (instrument.Kind == Kind.Auction || instrument.HeldToCollar(price, order.IsBuy) != price);
    }

    private static Feature StandingFeatures(Instrument instrument)
    {
        var features =
            (instrument.RfeEnds is not null || instrument.Waiting.Count > 0 ? Feature.RfeWait : 0)
            | (instrument.IsHaltedByOperator ? Feature.Halt : 0)
            | (instrument.BreakerEnds is not null ? Feature.Breaker : 0)
            | (instrument.IsFrozen ? Feature.Auction : 0);
        foreach (var order in instrument.Waiting)
            features |= order.Features | (order.ArrivedByReplace ? Feature.Replace : 0);
        return features;
    }

    private void Disconnect(List<Session> sessions)
    {
        sessions.ForEach(session => session.IsAway = true);
        Withdraw(order => order.Session.IsAway && order.Session.Terms.CancelsOnDisconnect, Feature.Disconnect);
    }

    private void Restart(CrashAndStart restart)
    {
        Instruments.ForEach(instrument => instrument.Met |= Feature.Restart);
        IsDown = true;
        Disconnect(Sessions);
        Timetable.RunTo(restart.At);
        Operator.Reload(_variants[restart.Variant]);
        Risk.Settle();
        IsDown = false;
        Instruments.ForEach(Timetable.CatchUp);
    }
}
