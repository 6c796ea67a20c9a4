using System.Text;
using HiMtf.Market.Prices;

namespace HiMtf.Benchmarks;

/// <summary>Writes a session's next request. <paramref name="count"/> is the number that it has sent.</summary>
internal delegate void FlowStep(LoadSession session, long count);

/// <summary>What the load client sends.</summary>
internal static class Flow
{
    public const string Certificate = "XS0000000017";
    public const long Par = 100 * Price.UnitsPerWhole;
    public const long Cent = Price.UnitsPerWhole / 100;

    private static readonly byte[] _certificate = Encoding.ASCII.GetBytes(Certificate);

    /// <summary>Buys and sells in turn at one price, so that every second order trades.</summary>
    public static void Crossing(LoadSession session, long count) =>
        session.Order(_certificate, count % 2 == 0 ? '1' : '2', Par);

    /// <summary>
    /// The same, as a broker sends them: each has a random id of 20 characters, and the account and two parties of one
    /// of 1,000 clients.
    /// </summary>
    public static FlowStep ForClients()
    {
        var random = new Random(1);
        byte[][] clients = [.. Enumerable.Range(0, 1_000).Select(FieldsOfClient)];
        byte[] id = new byte[20];
        return (session, count) =>
        {
            random.NextBytes(id);
            foreach (ref byte character in id.AsSpan())
                character = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"u8[character % 32];
            session.Order(_certificate, count % 2 == 0 ? '1' : '2', id, clients[random.Next(clients.Length)]);
        };
    }

    /// <summary>
    /// The specialist moves its quote. Of a member's ten requests, six enter and cancel orders, two trade, and two are
    /// off the tick.
    /// </summary>
    public static void Realistic(LoadSession session, long count)
    {
        long step = count % 10;
        if (session.CompId == "SPECIALIST1")
            session.Quote(_certificate, Par - ((10 + step) * Cent), Par + ((20 - step) * Cent));
        else if (step is 1 or 3 or 5)
            session.Cancel(_certificate, '1', session.LastOrder);
        else if (step < 6)
            session.Order(_certificate, '1', Par - (30 * Cent));
        else if (step < 8)
            session.Order(_certificate, step == 7 ? '2' : '1', Par);
        else
            session.Order(_certificate, '1', Par + 1);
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
        return Encoding.ASCII.GetBytes(fields.Replace('|', '\u0001'));
    }
}
