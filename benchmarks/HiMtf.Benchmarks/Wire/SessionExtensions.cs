using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>What the benchmarks ask of a session, beyond plain orders.</summary>
internal static class SessionExtensions
{
    private static readonly byte[] _waste = new byte[16_384];

    /// <summary>Sends any message, and waits until something comes back.</summary>
    public static void Ask(this LoadSession session, MsgType type, string fields)
    {
        long before = session.Messages;
        session.Send(type, fields);
        session.Await(() => session.Messages > before, TimeSpan.FromMinutes(1));
    }

    public static void Cancel(this LoadSession session, ReadOnlySpan<byte> isin, char side, long order)
    {
        var writer = session.BeginRequest(MsgType.OrderCancelRequest, session.IdMark, isin, side);
        writer.Add(Tag.OrigClOrdID, session.IdMark, order);
        session.End(ref writer);
    }

    /// <summary>Changes the price of the order that the session's last request was about.</summary>
    public static void Replace(this LoadSession session, ReadOnlySpan<byte> isin, char side, long priceUnits)
    {
        var writer = session.BeginRequest(MsgType.OrderCancelReplaceRequest, session.IdMark, isin, side);
        writer.Add(Tag.OrigClOrdID, session.IdMark, session.SeqNum - 1);
        writer.AddFields("38=100\u000140=2\u000159=0\u0001528=A\u0001"u8);
        writer.AddDecimal(Tag.Price, priceUnits);
        session.End(ref writer);
    }

    public static void Quote(this LoadSession session, ReadOnlySpan<byte> isin, long bidUnits, long offerUnits)
    {
        var writer = session.Begin(MsgType.Quote);
        writer.Add(Tag.QuoteID, session.IdMark, session.SeqNum);
        FixFields.AddInstrument(ref writer, isin, default);
        writer.AddDecimal(Tag.BidPx, bidUnits);
        writer.AddDecimal(Tag.OfferPx, offerUnits);
        writer.AddFields("134=500\u0001135=500\u0001"u8);
        session.End(ref writer);
    }

    /// <summary>
    /// Throws away a little of what has arrived, for a session whose reading must not delay the client.
    /// </summary>
    public static int Discard(this LoadSession session) => session.Link.Receive(_waste);
}
