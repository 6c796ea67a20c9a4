using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests.Model;

/// <summary>Takes each step on the real venue, as its members and its operator would.</summary>
internal sealed class RealVenue : IDisposable
{
    private const string TransactTime = "60=20261014-08:00:00|";

    private readonly Func<long, long> _venueId;
    private readonly Files[] _folders;

    public RealVenue(IReadOnlyList<Terms> variants, int variant, DateTime start, Func<long, long> venueId)
    {
        var terms = variants[variant];
        _folders = [.. variants.Select(Variants.Write)];
        _venueId = venueId;
        Venue = new TestVenue(Text(start), _folders[variant]);
        Members = [.. terms.Members.Select(member => new Line(Venue, member.CompId, member.Firm))];
        DropCopies = [.. Variants.Firms.Select(firm => new Line(Venue, $"{firm}COPY", firm))];
        Feed = new Feed(Venue, [.. terms.Listings.Select(listing => listing.Isin)]);
        LogOn();
        Read();
    }

    public TestVenue Venue { get; }

    public List<Line> Members { get; }

    public List<Line> DropCopies { get; }

    public Feed Feed { get; }

    /// <summary>Returns false if the venue refuses a command.</summary>
    public bool Take(Step step)
    {
        bool isDone = true;
        if (RequestOf(step) is ({ } session, var type, var fields))
            LineOf(session).Send(type, fields);
        else if (CommandOf(step) is { } command)
            isDone = Venue.Execute(command).Status == CommandStatus.Done;
        else if (step is Reload reload)
            isDone = Venue.Reload(_folders[reload.Variant]).Status == CommandStatus.Done;
        else if (step is MoveClock move)
            Venue.MoveTo(Text(move.To));
        else if (step is Disconnect disconnect)
            Reconnect(LineOf(disconnect.Session));
        else if (step is CrashAndStart restart)
            Restart(restart);
        Read();
        return isDone;
    }

    public void Dispose() => Venue.Dispose();

    private static string Text(DateTime time) => time.ToString("O");

    private static string Names(string isin) => TestMember.Names(isin);

    private static (string Session, string Type, string Fields) RequestOf(Step step) =>
        step switch
        {
            Enter order => (order.Session, "D", $"11={order.Id}|{Fields(order.Ticket)}"),
            Replace order => (order.Session, "G", $"11={order.Id}|41={order.OrigId}|{Fields(order.Ticket)}"),
            Cancel cancel => (cancel.Session, "F", Fields(cancel)),
            MassCancel cancel => (cancel.Session, "q", Fields(cancel)),
            Quote quote => (quote.Session, "S", Fields(quote)),
            CancelQuote cancel => (cancel.Session, "Z", $"117={cancel.Id}|298=1|295=1|{Names(cancel.Isin)}"),
            _ => default,
        };

    private static string Fields(Ticket ticket)
    {
        string price = ticket.Price is null ? "40=K|" : $"40=2|44={ticket.Price}|";
        string expiry =
            ticket.Expiry is not { } time ? ""
            : ticket.Isin is Protected or Bull ? $"126={Rome.Stamp(time)}|"
            : $"432={time:yyyyMMdd}|";
        return $"{Names(ticket.Isin)}54={ticket.Side}|{TransactTime}38={ticket.Quantity}|{price}"
            + $"59={ticket.Validity}|{expiry}{AccountField(ticket.Account)}";
    }

    private static Segment SegmentOf(Kind kind) =>
        kind switch
        {
            Kind.Auction => Segment.OrderDriven,
            Kind.Certificate => Segment.HiCert,
            _ => Segment.Aim,
        };

    private static string AccountField(string account) => account is null ? "" : $"1={account}|";

    private static SetRiskLimits CommandOf(SetOwnLimit set)
    {
        var limit = set.Limit;
        var action = Enum.Parse<BreachAction>(limit.Action, ignoreCase: true);
        var command = new SetRiskLimits(RiskComparison.NameOf(limit.Scope), [], OnBreach: action)
        {
            IsVenues = !limit.IsOwn,
        };
        if (limit.Name == Limit.Restricted)
            return command with { Restricted = set.IsRemoved ? [] : [limit.Isin] };
        return command with
        {
            Values = new() { [RiskComparison.MeasureOf(limit)] = set.IsRemoved ? null : limit.Value },
        };
    }

    private static string Fields(Cancel cancel) =>
        $"11={cancel.Id}|41={cancel.OrigId}|{Names(cancel.Isin)}54={cancel.Side}|{TransactTime}";

    private static string Fields(MassCancel cancel) =>
        $"11={cancel.Id}|{TransactTime}"
        + (cancel.Isin is null ? "530=7|" : $"530=1|{Names(cancel.Isin)}")
        + (cancel.Side is null ? "" : $"54={cancel.Side}|");

    private static string Fields(Quote quote) =>
        $"117={quote.Id}|{(quote.AsksFirst ? "537=2|" : "")}{AccountField(quote.Account)}{Names(quote.Isin)}"
        + (quote.Bid is null ? "" : $"132={quote.Bid.Price}|134={quote.Bid.Size}|")
        + (quote.Offer is null ? "" : $"133={quote.Offer.Price}|135={quote.Offer.Size}|")
        + (quote.ValidUntil is { } time ? $"62={Rome.Stamp(time)}|" : "");

    private static SetLimits CommandOf(SetLimit set)
    {
        decimal percent = set.IsOff ? SetLimits.Off : set.Percent ?? SetLimits.FromRulebook;
        return set.Name switch
        {
            LimitName.Collar => new SetLimits(set.Isin, percent),
            LimitName.Limit2 => new SetLimits(set.Isin, null, Limit2: percent),
            _ => new SetLimits(set.Isin, null, Spread: percent),
        };
    }

    private Command CommandOf(Step step) =>
        step switch
        {
            EndBreakerEarly end => new EndBreaker(end.Isin),
            Halt halt => new HaltInstrument(halt.Isin, halt.IsOn),
            Suspend suspend => new SuspendFirm(suspend.Firm, suspend.IsOn),
            Exceptional exceptional => new DeclareExceptional(exceptional.Firm, exceptional.IsOn),
            SetReference set => new SetReferencePrice(set.Isin, set.Price),
            SetLimit set => CommandOf(set),
            SetOwnLimit set => CommandOf(set),
            Release release => new ReleaseBlocks(release.Firm, release.IsByFirm),
            Override terms => new GrantOverride(terms.Firm, terms.Session, terms.Id, terms.MaxQuantity),
            CancelErrorTrade cancel => new CancelTrade(_venueId(cancel.Trade), cancel.FairPrice, HasReason: true),
            PullOrder pull => new CancelOrder(_venueId(pull.Order), pull.ByFirm),
            HaltKind halt => new HaltSegment(SegmentOf(halt.Kind), halt.IsOn),
            _ => null,
        };

    private Line LineOf(string compId) => Members.Find(line => line.CompId == compId);

    private void Reconnect(Line line)
    {
        line.Drop();
        Venue.Settle();
        line.LogOn();
    }

    private void Restart(CrashAndStart restart)
    {
        Venue.Files = _folders[restart.Variant];
        Venue.Crash(Text(restart.At));
        LogOn();
    }

    private void LogOn()
    {
        Members.ForEach(line => line.LogOn());
        DropCopies.ForEach(line => line.LogOn());
        Feed.Subscribe();
    }

    private void Read()
    {
        Venue.Settle();
        Feed.CatchUp();
        Members.ForEach(line => line.ReadReports());
        DropCopies.ForEach(line => line.ReadReports());
    }
}
