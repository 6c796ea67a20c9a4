using HiMtf.Engine.Records;
using HiMtf.Fix.Values;
using HiMtf.Harness;
using HiMtf.Market.Calendar;
using HiMtf.Market.Instruments;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Demo;

/// <summary>Keeps the demo's members trading, so that the console has something to show. Prices wander around their references.</summary>
internal sealed class DemoTraffic(DemoVenue stage)
{
    private const int StepMs = 40,
        MaxRestingPerMember = 400;

    // Most certificates close at 17:30, so the clock moves on a week before then.
    private static readonly TimeSpan _liveliestFor = TimeSpan.FromMinutes(110);

    private readonly Random _random = new(1);
    private readonly Dictionary<string, double> _drift = [];
    private readonly Dictionary<Member, Queue<QuickFix.Message>> _cancels = new()
    {
        [stage.Bank1] = [],
        [stage.Bank2] = [],
    };

    public async Task RunAsync(Task stop)
    {
        for (var monday = new DateTime(2026, 10, 19, 15, 31, 0); !stop.IsCompleted; monday = monday.AddDays(7))
        {
            await stage.Gateway.Control.MoveClockAsync(
                RomeTime.ToUs(monday),
                new Actor("demo", "clock to Monday afternoon")
            );
            await TradeAsync(Task.WhenAny(stop, Task.Delay(_liveliestFor)));
        }
    }

    private async Task TradeAsync(Task stop)
    {
        for (int step = 0; !stop.IsCompleted; step++, await Task.Delay(StepMs))
        {
            var instruments = await stage.Gateway.Control.QueryAsync(
                (state, nowUs) =>
                    state
                        .Market.Registry.Instruments.Select(state.Market.RulesOf)
                        .Where(rules => rules.Entry.Contains(nowUs))
                        .ToList()
            );
            for (int i = step < 10 ? 60 : _random.Next(2, 9); i > 0 && instruments.Count > 0; i--)
            {
                // A few instruments get most of the flow, so that some books are deep.
                var pool =
                    _random.Next(3) == 0
                        ? instruments
                        : instruments.FindAll(rules =>
                            rules.Listing.Symbol
                                is "BCP"
                                    or "LAJATICO"
                                    or "SAMPLE-INV-CP"
                                    or "SAMPLE-BULL"
                                    or "SAMPLE-AIM-A"
                        );
                pool = pool.Count > 0 ? pool : instruments;
                Act(pool[_random.Next(pool.Count)]);
            }

            foreach (var member in new[] { stage.Bank1, stage.Bank2, stage.Specialist })
                Listen(member);
        }
    }

    private void Act(InstrumentRules rules)
    {
        string isin = rules.Listing.Isin;
        _drift[isin] = (_drift.GetValueOrDefault(isin) * 0.995) + ((_random.NextDouble() - 0.5) * 0.001);
        if (rules.Segment == Segment.HiCert && _random.Next(6) == 0)
        {
            stage.Specialist.Send(
                Orders.Quote(
                    stage.Specialist.NextId(),
                    isin,
                    500 * rules.Lot,
                    PriceNear(rules, -0.002, Side.Buy),
                    PriceNear(rules, 0.002, Side.Sell)
                )
            );
            return;
        }

        var (member, side) = (
            _random.Next(2) == 0 ? stage.Bank1 : stage.Bank2,
            _random.Next(2) == 0 ? Side.Buy : Side.Sell
        );
        double away =
            rules.Segment == Segment.OrderDriven
                ? (_random.NextDouble() - 0.45) * 0.15
                : (_random.NextDouble() - 0.2) * 0.008;
        decimal price =
            PriceNear(rules, side == Side.Buy ? -away : away, side) + (_random.Next(60) == 0 ? 0.00003m : 0);
        string id = member.NextId();
        member.Send(
            Orders.Limit(
                id,
                isin,
                (char)side,
                (_random.Next(1, 40) * (rules.Lot == 1 ? 10 : rules.Lot)) + (_random.Next(40) == 0 ? 1 : 0),
                price
            )
        );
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
