namespace HiMtf.Tests;

/// <summary>What the simulation's members and operator ask for.</summary>
internal sealed class SimFlow(TestVenue venue, Random random)
{
    private static readonly (string Isin, int Lot, decimal Price, decimal Tick)[] _instruments = [(Protected, 1, 100, 1), (Aim, 500, 3, 0.01m), (Bcp, 1, 21.8m, 0.2m)];

    private readonly List<(SimEngine Member, string Id, int Instrument, char Side)> _orders = [];
    private int _lastId;

    public void Request(SimEngine member)
    {
        if (member.CompId == "SPECIALIST1" && random.Next(3) > 0)
        {
            Quote(member);
            return;
        }

        if (random.Next(20) == 0)
        {
            bool asks = random.Next(2) == 0;
            member.Send(asks ? "AF" : "q", asks ? $"584=s{++_lastId}|585=7|" : $"11=m{++_lastId}|530=7|54=1|60=20261014-08:00:00|");
            return;
        }

        var earlier = _orders.Count > 0 && random.Next(4) == 0 ? _orders[^random.Next(1, Math.Min(_orders.Count, 8) + 1)] : default;
        bool amends = earlier.Member == member;
        var (instrument, side, id) = (amends ? earlier.Instrument : random.Next(_instruments.Length), amends ? earlier.Side : "12"[random.Next(2)], $"r{++_lastId}");
        var (isin, lot, price, tick) = _instruments[instrument];
        string names = $"11={id}|55={isin}|54={side}|60=20261014-08:00:00|{(amends ? $"41={earlier.Id}|" : "")}";
        string terms = $"38={random.Next(1, 6) * lot}|40=2|44={price + (random.Next(-3, 4) * tick * (isin == Protected && random.Next(4) == 0 ? 3 : 1))}|{Validity(isin)}";
        bool cancels = amends && random.Next(2) == 0;
        member.Send(cancels ? "F" : amends ? "G" : "D", cancels ? names : names + terms);
        _orders.Add((member, id, instrument, side));
    }

    public void Operate()
    {
        _ = random.Next(7) switch
        {
            0 => venue.Control.ExecuteAsync(new SuspendFirm("BANK2", random.Next(3) == 0), Tester),
            1 => venue.Control.ExecuteAsync(new HaltInstrument(_instruments[random.Next(3)].Isin, random.Next(3) == 0), Tester),
            3 => venue.Control.ExecuteAsync(new CancelTrade(venue.State.Market.Counters.LastTradeId - random.Next(3), 90), Tester),
            2 => MoveToNextEvent(),
            _ => venue.Control.MoveClockAsync(venue.MarketUs + (random.Next(1, 200) * RomeTime.UsPerSecond), Tester),
        };
    }

    /// <summary>To just before or just after the next auction, or to the next morning.</summary>
    public Task<CommandResult> MoveToNextEvent()
    {
        var now = RomeTime.ToLocal(venue.MarketUs);
        var next = now.DayOfWeek != DayOfWeek.Friday ? now.Date.AddDays(1).AddHours(11.6) : now.TimeOfDay.TotalHours < 11.75 ? now.Date.AddHours(11.8) : now.Date.AddDays(6).AddHours(17);
        return venue.Control.MoveClockAsync(RomeTime.ToUs(next), Tester);
    }

    private void Quote(SimEngine specialist)
    {
        int bid = random.Next(95, 104);
        string id = $"117=q{++_lastId}|", rfe = $"537={random.Next(1, 3)}|", prices = $"55={Protected}|132={bid}|133={bid + random.Next(1, 5)}|134=3|135=3|";
        var (type, fields) = random.Next(8) switch
        {
            0 => ("Z", $"{id}298=4|"),
            1 => ("i", $"{id}{rfe}296=1|302=s|304=2|295=2|299=a|{prices}299=b|55={Bull}|132=2|134=1|"),
            _ => ("S", id + rfe + prices),
        };
        specialist.Send(type, fields);
    }

    private string Validity(string isin) => random.Next(8) switch
    {
        0 => "59=3|",
        1 => "59=4|",
        2 or 3 when isin == Protected => $"59=6|126={Wire.Stamp(RomeTime.ToUtc(venue.MarketUs).AddSeconds(random.Next(1, 100)))}|",
        2 or 3 => "59=6|432=20261023|",
        _ => "",
    };
}
