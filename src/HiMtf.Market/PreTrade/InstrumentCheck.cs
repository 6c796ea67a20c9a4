using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>A request that is about one instrument names one that is listed.</summary>
internal static class InstrumentCheck
{
    public static bool Passes(in Request request) =>
        request.Instrument != Request.NoInstrument || !NeedsInstrument(request);

    public static Reason Explain(in Request request, ReadOnlySpan<byte> text, Reason reason)
    {
        var name = request.Isin.IsEmpty ? request.Symbol : request.Isin;
        if (name.IsEmpty)
            return reason.Say($"no instrument is named; send an ISIN in 48 with 22=4, or an ISIN or a symbol in 55");
        return reason.Say($"{name.In(text)} is not listed; send a listed ISIN or symbol");
    }

    private static bool NeedsInstrument(in Request request) =>
        request.IsMassRequest ? request.Scope == Scope.Instrument : request.Kind != RequestKind.CancelAllQuotes;
}
