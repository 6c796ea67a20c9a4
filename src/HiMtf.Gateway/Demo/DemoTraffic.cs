using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Demo;

/// <summary>
/// Keeps the demo's members trading, so that the console has something to show. Prices wander around their references.
/// </summary>
internal sealed class DemoTraffic(DemoVenue demo)
{
    private const int StepMs = 40;
    private const int MaxRestingPerMember = 400;

    // The first steps send more, to fill the books.
    private const int OpeningSteps = 10;
    private const int OrdersPerOpeningStep = 60;

    // A few instruments get most of the flow, so that some books are deep.
    private static readonly string[] _busySymbols = ["BCP", "LAJATICO", "SAMPLE-INV-CP", "SAMPLE-BULL", "SAMPLE-AIM-A"];

    // Most certificates close at 17:30, so the clock moves on a week before then.
    private static readonly TimeSpan _liveliestFor = TimeSpan.FromMinutes(110);

    private readonly Random _random = new(1);
    private readonly Dictionary<string, double> _drift = [];
    private readonly Dictionary<Member, Queue<QuickFix.Message>> _cancels = new()
    {
        [demo.Bank1] = [],
        [demo.Bank2] = [],
    };

    public async Task RunAsync(Task stop)
    {
        var monday = new DateTime(2026, 10, 19, 15, 31, 0);
        var actor = new Actor("demo", "clock to Monday afternoon");
        while (!stop.IsCompleted)
        {
            await demo.Gateway.Control.MakeAsync(new MoveClock(RomeTime.ToUs(monday)), actor);
            await TradeAsync(Task.WhenAny(stop, Task.Delay(_liveliestFor)));
            monday = monday.AddDays(7);
        }
    }

    private static List<InstrumentRules> OpenInstruments(MarketState market, long nowUs) =>
        [.. market.Registry.Instruments.Select(market.RulesOf).Where(rules => rules.Entry.Contains(nowUs))];

    private async Task TradeAsync(Task stop)
    {
        for (int step = 0; !stop.IsCompleted; step++)
        {
            var open = await demo.Gateway.Control.QueryAsync((state, nowUs) => OpenInstruments(state.Market, nowUs));
            int orders = step < OpeningSteps ? OrdersPerOpeningStep : _random.Next(2, 9);
            for (int i = 0; i < orders && open.Count > 0; i++)
                Act(Pick(open));

            Listen(demo.Bank1);
            Listen(demo.Bank2);
            Listen(demo.Specialist);
            await Task.Delay(StepMs);
        }
    }

    private bool OneIn(int times) => _random.Next(times) == 0;

    private InstrumentRules Pick(List<InstrumentRules> open)
    {
        var busy = open.FindAll(rules => _busySymbols.Any(symbol => symbol == rules.Listing.Symbol));
        var pool = OneIn(3) || busy.Count == 0 ? open : busy;
        return pool[_random.Next(pool.Count)];
    }

    private void Act(InstrumentRules rules)
    {
        string isin = rules.Listing.Isin;
        _drift[isin] = (_drift.GetValueOrDefault(isin) * 0.995) + ((_random.NextDouble() - 0.5) * 0.001);
        if (rules.Segment == Segment.HiCert && OneIn(6))
            SendQuote(rules);
        else
            SendOrder(rules);
    }

    private void SendQuote(InstrumentRules rules)
    {
        decimal bid = PriceNear(rules, -0.002, Side.Buy);
        decimal offer = PriceNear(rules, 0.002, Side.Sell);
        demo.Specialist.Send(Orders.Quote(demo.Specialist.NextId(), rules.Listing.Isin, 500 * rules.Lot, bid, offer));
    }

    private void SendOrder(InstrumentRules rules)
    {
        string isin = rules.Listing.Isin;
        var member = OneIn(2) ? demo.Bank1 : demo.Bank2;
        var side = OneIn(2) ? Side.Buy : Side.Sell;
        double draw = _random.NextDouble();
        double away = rules.Segment == Segment.OrderDriven ? (draw - 0.45) * 0.15 : (draw - 0.2) * 0.008;

        // A few orders are off the tick or the lot, so that there are rejects to show.
        decimal price = PriceNear(rules, side == Side.Buy ? -away : away, side);
        if (OneIn(60))
            price += 0.00003m;
        long quantity = _random.Next(1, 40) * (rules.Lot == 1 ? 10 : rules.Lot);
        if (OneIn(40))
            quantity++;

        string id = member.NextId();
        member.Send(Orders.Limit(id, isin, (char)side, quantity, price));
        _cancels[member].Enqueue(Orders.Cancel(member.NextId(), id, isin, (char)side));
        if (_cancels[member].Count > MaxRestingPerMember)
            member.Send(_cancels[member].Dequeue());
    }

    // An order that has ended needs no cancel.
    private void Listen(Member member)
    {
        HashSet<string?> ended = [];
        while (member.Received.TryRead(out var report))
            ended.Add(report.Field(Tag.LeavesQty) == "0" ? report.Field(Tag.ClOrdID) : null);
        if (_cancels.TryGetValue(member, out var cancels) && ended.Count > 0)
            _cancels[member] = new(cancels.Where(cancel => !ended.Contains(cancel.Field(Tag.OrigClOrdID))));
    }

    private decimal PriceNear(InstrumentRules rules, double offset, Side side)
    {
        var price = Price.From(rules.Reference.Value * (decimal)(1 + _drift[rules.Listing.Isin] + offset));
        return (side == Side.Buy ? rules.Ticks.RoundDown(price) : rules.Ticks.RoundUp(price)).Value;
    }
}
