using static HiMtf.Tests.Model.Calendar;

namespace HiMtf.Tests.Model;

/// <summary>
/// Chooses the next step. It dwells on one instrument at a time, and interferes most while that one is in a rare
/// state: waiting for a specialist, halted or frozen. It looks at the model only to aim, never to judge.
/// </summary>
internal sealed class StepGenerator(Market market, Dice dice, int variant)
{
    private readonly RequestGenerator _requests = new(market, dice);
    private Instrument _focus = market.Instruments[0];
    private int _variant = variant;
    private long _lastTrade;
    private long _lastPulled;

    private bool IsCertificate => _focus.Kind == Kind.Certificate;

    public Step Next()
    {
        if (dice.OneIn(60))
            _focus = market.Instruments[dice.Any(0, 0, 0, 0, 1, 1, 2, 3, 3)];
        if (Recovery() is { } recovery)
            return recovery;
        bool isRare = _focus.Waiting.Count > 0 || _focus.IsHalted || _focus.IsFrozen;
        if (_focus.IsFrozen && dice.OneIn(4))
            return dice.OneIn(6) ? Restart() : new Disconnect(dice.AnyOf(market.Sessions).CompId);
        if (_focus is { Kind: Kind.Auction, Stage: Stage.Open, Book.Count: > 7 } && dice.OneIn(10))
            return new MoveClock(NextStage());
        if (
            dice.OneIn(
                _focus.IsFrozen ? 2
                : isRare ? 6
                : 25
            )
        )
            return Interference();
        if (IsCertificate && dice.OneIn(_focus.IsHalted || _focus.QuoteSides.Count == 0 ? 3 : 7))
            return dice.OneIn(12) ? _requests.CancelQuote(_focus) : _requests.Quote(_focus);
        return dice.Between(0, 99) switch
        {
            < 60 when _focus.Book.Count < 12 => _requests.Enter(_focus),
            < 30 => _requests.Enter(_focus),
            < 70 => _requests.Cancel(_focus),
            < 89 when _focus.Kind != Kind.Auction || dice.OneIn(10) => _requests.Replace(_focus),
            < 89 => _requests.Enter(_focus),
            < 90 => _requests.MassCancel(_focus),
            < 91 when dice.OneIn(10) => _requests.Quote(_focus),
            _ => new MoveClock(Later()),
        };
    }

    /// <summary>Leads out of the states in which little can happen.</summary>
    private Step Recovery()
    {
        if (market.SuspendedFirms.Count > 0 && dice.OneIn(4))
            return new Suspend(market.SuspendedFirms.Min(StringComparer.Ordinal), false);
        if (_focus.IsHaltedByOperator && dice.OneIn(6))
            return dice.OneIn(2) ? new Halt(_focus.Isin, false) : new HaltKind(_focus.Kind, false);
        if (_focus.BreakerEnds is { } end && dice.OneIn(6))
            return dice.OneIn(4) ? new EndBreakerEarly(_focus.Isin) : new MoveClock(end);
        if (_focus is { Stage: Stage.Auction or Stage.Closed, Trades.Count: > 0 } && dice.OneIn(3))
            return ErrorTrade();
        if (_focus.Stage == Stage.Open || !dice.OneIn(_focus.IsFrozen ? 6 : 3))
            return null;
        return new MoveClock(NextStage());
    }

    private Step Interference() =>
        dice.Between(0, 99) switch
        {
            < 12 => new Halt(_focus.Isin, !_focus.IsHaltedByName),
            < 18 => new HaltKind(_focus.Kind, !_focus.IsHaltedWithSegment),
            < 25 => Pull(),
            < 34 => new Disconnect(dice.AnyOf(market.Sessions).CompId),
            < 43 => new Suspend(dice.Any<string>(Variants.Firms), true),
            < 47 => new Exceptional(dice.Any(null, "SPEC"), dice.OneIn(3)),
            < 54 => Reference(),
            < 68 => Limit(),
            < 82 => ErrorTrade(),
            < 88 => new Reload(_variant = dice.Between(0, Variants.All.Count - 1)),
            < 90 => Restart(),
            < 96 => new MoveClock(NextStage()),
            _ => new MoveClock(BeforeNextStage()),
        };

    private Step Pull()
    {
        var orders = _focus.Waiting.Count > 0 && dice.OneIn(2) ? _focus.Waiting : _focus.Book;
        if (!dice.OneIn(10) && dice.AnyOf(orders) is { IsQuote: false } order)
            _lastPulled = order.Number;
        string byFirm = dice.OneIn(3) ? dice.Any(Variants.Firms) : null;
        return _lastPulled == 0 ? _requests.Enter(_focus) : new PullOrder(_lastPulled, byFirm);
    }

    private SetReference Reference() =>
        new(_focus.Isin, _focus.Listing.Reference + (RequestGenerator.GridOf(_focus) * dice.Between(-4, 4)));

    private SetLimit Limit()
    {
        var name = IsCertificate
            ? dice.Any(LimitName.Collar, LimitName.Limit2, LimitName.Limit2, LimitName.Spread)
            : LimitName.Collar;
        if (IsCertificate && dice.OneIn(8))
            return new SetLimit(_focus.Isin, name, null, IsOff: true);
        decimal? percent =
            name == LimitName.Limit2 ? dice.Any<decimal?>(null, 1, 2, 3) : dice.Any<decimal?>(null, null, 4, 10);
        return new SetLimit(_focus.Isin, name, percent, IsOff: false);
    }

    private Step ErrorTrade()
    {
        if (_focus.Trades.Count == 0)
            return _lastTrade != 0 && dice.OneIn(4) ? new CancelErrorTrade(_lastTrade, 1) : _requests.Enter(_focus);
        var trade = _focus.Trades[^dice.Between(1, Math.Min(_focus.Trades.Count, 3))];
        _lastTrade = trade.Number;
        decimal fair = trade.Price * dice.Any(0.5m, 2, 0.9m, 1.1m, 0.96m, 1.04m, 0.97m);
        return new CancelErrorTrade(trade.Number, Math.Round(fair, 2));
    }

    private CrashAndStart Restart()
    {
        if (dice.OneIn(3))
            _variant = dice.Between(0, Variants.All.Count - 1);
        return new CrashAndStart(dice.Any(market.Now, Later(), Later(), NextStage()), _variant);
    }

    private DateTime Later()
    {
        var later = dice.Between(0, 199) switch
        {
            < 160 => market.Now.AddMilliseconds(dice.Any(100, 200, 400, 599, 600, 600, 1_000)),
            < 180 => market.Now.AddSeconds(dice.Any(5, 60, 120)),
            < 196 => market.Timetable.Next(),
            < 199 => market.Now.AddHours(dice.Between(1, 30)),
            _ => market.Now.AddDays(dice.Between(1, 20)),
        };
        return Rome.IsAmbiguous(later) ? later.AddHours(1) : later;
    }

    /// <summary>When the instrument next opens, freezes, uncrosses or closes. It often skips to an auction.</summary>
    private DateTime NextStage()
    {
        var today = market.Now.Date;
        bool isCollecting = _focus is { Kind: Kind.Auction, Stage: Stage.Open };
        if (isCollecting && !market.Calendar.IsAuctionDay(today) && dice.OneIn(2))
            return market.Calendar.AuctionAfter(today) + At(11, 45);
        for (var day = today; ; day = day.AddDays(1))
        {
            var hours = day == today ? _focus.Hours : _focus.Listing;
            TimeSpan[] times = IsCertificate
                ? [hours.Start - At(0, 10), hours.Start, hours.End]
                : [At(9, 0), At(11, 45), At(11, 46), At(12, 0), At(17, 30)];
            foreach (var time in times.Select(time => day + time).Where(time => time > market.Now))
            {
                var stage = market.Calendar.StageOf(hours, time);
                if (stage != _focus.Stage && stage != Stage.NotYetOpen)
                    return time;
            }
        }
    }

    /// <summary>So that a wait or a halt runs into the close.</summary>
    private DateTime BeforeNextStage()
    {
        var time = NextStage().AddMilliseconds(-dice.Any(1, 600, 1_000, 120_000));
        return time > market.Now ? time : Later();
    }
}
