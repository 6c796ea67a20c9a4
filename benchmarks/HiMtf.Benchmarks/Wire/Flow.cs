using System.Text;

namespace HiMtf.Benchmarks;

/// <summary>Writes a session's next request. <paramref name="count"/> is the number that it has sent.</summary>
internal delegate void FlowStep(LoadSession session, long count);

/// <summary>What the load client sends.</summary>
internal static class Flow
{
    public const string Certificate = "XS0000000017";
    public const long Par = 100 * Price.UnitsPerWhole, Cent = Price.UnitsPerWhole / 100;

    private static readonly byte[] _certificate = Encoding.ASCII.GetBytes(Certificate);

    /// <summary>Buys and sells in turn at one price, so that every second order trades.</summary>
    public static void Crossing(LoadSession session, long count) => session.Order(_certificate, count % 2 == 0 ? '1' : '2', Par);

    public static byte[] SampleOrder()
    {
        using var session = new LoadSession("MEMBER1", Stream.Null, null);
        Crossing(session, 0);
        return session.Unsent.ToArray();
    }
}
