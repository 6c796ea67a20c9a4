using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>A ClOrdID is used once. Orders change the answer, so the core runs this check itself.</summary>
internal static class DuplicateCheck
{
    public static bool Passes(in Request request, ReadOnlySpan<byte> text, IdRegister ids) =>
        ids.Find(request.Session, request.Id.In(text)) == IdRegister.None;

    public static Reason Explain(in Request request, ReadOnlySpan<byte> text, Reason reason) =>
        reason.Say($"{request.Id.In(text)} was used today or by a live order; send a new ClOrdID");
}
