using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>What the simulation's members ask for.</summary>
internal sealed class SimFlow(TestVenue venue, Random random, bool isOnRealTime)
{
    private static readonly (string Isin, int Lot, decimal Price, decimal Tick)[] _instruments =
    [
        (Protected, 1, 100, 1),
        (Aim, 500, 3, 0.01m),
        (Bcp, 1, 21.8m, 0.2m),
        (SimConfig.Steady[0], 30, 10, 0.1m),
        (SimConfig.Steady[1], 30, 10, 0.1m),
    ];

    private readonly List<(SimEngine Member, string Id, int Instrument, char Side)> _orders = [];
    private readonly List<(SimEngine Member, string Id)> _idleOrders = [];
    private int _lastId;

    public void Request(SimEngine member)
    {
        if (member.CompId == "SPECIALIST1" && random.Next(3) > 0)
        {
            Quote(member);
            return;
        }

        if (random.Next(20) == 0)
            MassRequest(member);
        else if (random.Next(20) == 0)
            ResendOld(member);
        else if (random.Next(7) == 0)
            IdleRequest(member);
        else
            OrderRequest(member);
    }

    private void MassRequest(SimEngine member)
    {
        if (random.Next(2) == 0)
            member.Send("AF", $"584=s{++_lastId}|585=7|");
        else
            member.Send("q", $"11=m{++_lastId}|530=7|54=1|60=20261014-08:00:00|");
    }

    // An order or a quote that it has sent before, or an order that it wrote long ago and never got out.
    private void ResendOld(SimEngine member)
    {
        // On real time, a restart may find the clock an hour behind.
        int[] agesInMinutes = [isOnRealTime ? 300 : 7, 1_440, 10_080];
        var longAgo = venue.Clock.GetUtcNow().AddMinutes(-random.GetItems(agesInMinutes, 1)[0]);
        var orders = member.Book.Requests.FindAll(sent => sent.Message.Type is "D" or "S");
        if (orders.Count == 0 || random.Next(2) == 0)
        {
            string names = $"11={NoRequestTwice.LatePrefix}{++_lastId}|55={Aim}|54=1|60=20261014-08:00:00|";
            member.SendAgain(new Wire($"35=D|{names}38=500|40=2|44=3"), longAgo);
            return;
        }

        // A market clock that is moved by hand can reach tomorrow while the order is still fresh.
        var order = orders[random.Next(orders.Count)];
        member.Book.Repeated.Add(order.Message[11] ?? order.Message[117]);
        member.SendAgain(order.Message, isOnRealTime && order.Time < venue.Clock.GetUtcNow() ? order.Time : longAgo);
    }

    private void IdleRequest(SimEngine member)
    {
        if (random.Next(3) > 0 && _idleOrders.FindLast(order => order.Member == member).Id is { } idle)
            member.Send("H", $"11={idle}|790=h{++_lastId}|55={SimConfig.Idle}|54=1|");
        else
            EnterAndCancel(member);
    }

    // A new order, or else a cancel or a replace if the recent order that is picked is the member's own.
    private void OrderRequest(SimEngine member)
    {
        bool picksEarlier = _orders.Count > 0 && random.Next(4) == 0;
        var earlier = picksEarlier ? _orders[^random.Next(1, Math.Min(_orders.Count, 8) + 1)] : default;
        bool amends = earlier.Member == member;
        int instrument = amends ? earlier.Instrument : random.Next(_instruments.Length);
        char side = amends ? earlier.Side : "12"[random.Next(2)];
        string id = $"r{++_lastId}";
        string names = $"11={id}|55={_instruments[instrument].Isin}|54={side}|60=20261014-08:00:00|";
        string terms = Terms(instrument);
        if (!amends)
            member.Send("D", $"{Behind()}{names}{terms}");
        else if (random.Next(2) == 0)
            member.Send("F", $"{Behind()}{names}41={earlier.Id}|");
        else
            member.Send("G", $"{Behind()}{names}41={earlier.Id}|{terms}");
        _orders.Add((member, id, instrument, side));
    }

    private string Terms(int instrument)
    {
        var (isin, lot, price, tick) = _instruments[instrument];
        int quantity = random.Next(1, 6) * lot;
        decimal offset = random.Next(-3, 4) * tick;
        if (isin == Protected && random.Next(4) == 0)
            offset *= 3;
        return $"38={quantity}|40=2|44={price + offset}|{Validity(isin)}";
    }

    // Routing fields belong to the header, so these go first.
    private string Behind() =>
        random.Next(6) switch
        {
            0 => $"115=CLIENT{random.Next(3)}|",
            1 => $"50=TRADER{random.Next(3)}|1=ACC{random.Next(3)}|",
            2 => $"453=1|448={random.Next(9)}|447=P|452={(random.Next(2) == 0 ? 3 : 12)}|",
            _ => "",
        };

    // An order that is gone at once leaves a record, and leaves its instrument free to change.
    private void EnterAndCancel(SimEngine member)
    {
        string id = $"r{++_lastId}",
            names = $"55={SimConfig.Idle}|54=1|60=20261014-08:00:00|";
        member.Send("D", $"11={id}|{names}38=1|40=2|44=10|{Dated(random.Next(3) > 0)}");
        member.Send("F", $"11=r{++_lastId}|41={id}|{names}");
        _idleOrders.Add((member, id));
    }

    private string Dated(bool isTillTime) => isTillTime ? $"59=6|126={Soon()}|" : "59=6|432=20261023|";

    private string Soon() => Wire.Stamp(RomeTime.ToUtc(venue.MarketUs).AddSeconds(random.Next(1, 100)));

    private void Quote(SimEngine specialist)
    {
        int bid = random.Next(95, 104);
        string id = $"117=q{++_lastId}|",
            rfe = $"537={random.Next(1, 3)}|",
            prices = $"55={Protected}|132={bid}|133={bid + random.Next(1, 5)}|134=3|135=3|";
        var (type, fields) = random.Next(8) switch
        {
            0 => ("Z", $"{id}298=4|"),
            1 => ("i", $"{id}{rfe}296=1|302=s|304=2|295=2|299=a|{prices}299=b|55={Bull}|132=2|134=1|"),
            3 when random.Next(2) == 0 => ("i", $"{id}{rfe}296=1|302=s|304=2|295=2|299=a|{prices}299=b|{prices}"),
            2 => ("S", $"{id}{rfe}{prices}62={Soon()}|"),
            _ => ("S", id + rfe + prices),
        };
        specialist.Send(type, fields);
    }

    private string Validity(string isin) =>
        random.Next(8) switch
        {
            0 => "59=3|",
            1 => "59=4|",
            2 or 3 => Dated(isTillTime: isin == Protected),
            _ => "",
        };
}
