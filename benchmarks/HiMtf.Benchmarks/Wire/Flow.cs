using System.Text;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>What the load client sends.</summary>
internal static class Flow
{
    public const string Certificate = Acceptor.SampleIsin;
    public const long Par = 100 * Price.UnitsPerWhole;
    public const long Cent = Price.UnitsPerWhole / 100;

    private static readonly byte[] _certificate = Encoding.ASCII.GetBytes(Certificate);

    /// <summary>Buys and sells in turn at one price, so that every second order trades.</summary>
    public static void Crossing(LoadSession session, long count) =>
        session.Order(_certificate, count % 2 == 0 ? '1' : '2', Par);

    /// <summary>
    /// The same, as a broker sends them: each id starts with 12 random characters, and the account and two parties of
    /// one of 1,000 clients.
    /// </summary>
    public static FlowStep ForClients()
    {
        var random = new Random(1);
        byte[][] clients = [.. Enumerable.Range(0, 1_000).Select(FieldsOfClient)];
        byte[] idStart = new byte[20];
        return (session, count) =>
        {
            random.NextBytes(idStart);
            foreach (ref byte character in idStart.AsSpan())
                character = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"u8[character % 32];
            session.IdMark.CopyTo(idStart.AsSpan(^session.IdMark.Length..));
            var writer = session.BeginRequest(
                MsgType.NewOrderSingle,
                idStart,
                _certificate,
                count % 2 == 0 ? '1' : '2'
            );
            writer.AddFields(clients[random.Next(clients.Length)]);
            session.End(ref writer);
        };
    }

    /// <summary>Enters an order, and cancels it.</summary>
    public static void Cancels(LoadSession session, long count)
    {
        if (count % 2 == 0)
            session.Order(_certificate, '1', Par - (30 * Cent));
        else
            session.Cancel(_certificate, '1', session.LastOrder);
    }

    /// <summary>Enters an order, and then moves it again and again.</summary>
    public static void Replaces(LoadSession session, long count)
    {
        if (count % 100 == 0)
            session.Order(_certificate, '1', Par - (30 * Cent));
        else
            session.Replace(_certificate, '1', Par - ((30 + (count % 10)) * Cent));
    }

    public static void Quotes(LoadSession session, long count) =>
        session.Quote(_certificate, Par - ((10 + (count % 10)) * Cent), Par + ((20 - (count % 10)) * Cent));

    /// <summary>Each is off the tick.</summary>
    public static void Rejects(LoadSession session, long count) => session.Order(_certificate, '1', Par + 1);

    /// <summary>
    /// The specialist moves its quote. Of a member's ten requests, six enter and cancel orders, two trade, and two are
    /// off the tick.
    /// </summary>
    public static void Realistic(LoadSession session, long count)
    {
        long step = count % 10;
        if (session.CompId == "SPECIALIST1")
            Quotes(session, count);
        else if (step is 1 or 3 or 5)
            session.Cancel(_certificate, '1', session.LastOrder);
        else if (step < 6)
            session.Order(_certificate, '1', Par - (30 * Cent));
        else if (step < 8)
            session.Order(_certificate, step == 7 ? '2' : '1', Par);
        else
            Rejects(session, count);
    }

    public static byte[] SampleOrder()
    {
        using var session = new LoadSession("MEMBER1", null);
        Crossing(session, 0);
        return session.Unsent.ToArray();
    }

    private static byte[] FieldsOfClient(int client)
    {
        string parties = $"453=2|448={10_000 + client}|447=P|452=3|448={client % 20}|447=P|452=12|";
        string fields = $"1=ACCOUNT{client}|{parties}38=100|40=2|44=100|59=0|528=A|";
        return Frames.BytesOf(fields);
    }
}
