using HiMtf.Market.Orders;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>A ClOrdID is used once. Orders change the answer, so the core runs this check itself.</summary>
internal static class DuplicateCheck
{
    public static bool Passes(in Request request, ReadOnlySpan<byte> text, IdRegister ids) =>
        ids.Find(request.Session, request.Id.In(text)) == IdRegister.None;

    public static Reason Explain(in Request request, ReadOnlySpan<byte> text, Reason reason) =>
        reason.Say($"{request.Id.In(text)} was used today or by a live order; send a new ClOrdID");
}

internal static class PermissionCheck
{
    public static bool Passes(in Request request, RuleSnapshot rules)
    {
        var session = rules.Sessions[request.Session];
        if (request.Kind is RequestKind.Status or RequestKind.MassStatus)
            return session.IsListed && session.Membership.Role != Role.MarketData;
        return session.IsListed
            && !session.FirmStatus.IsSuspended
            && (
                request.IsQuoting
                    ? session.Membership.Role == Role.Specialist
                        && (
                            request.Instrument == Request.NoInstrument
                            || rules.Instruments[request.Instrument].Specialist == session.Firm
                        )
                    : session.Membership.Role is Role.Member or Role.Specialist
            );
    }

    public static Reason Explain(in Request request, SessionRules session, Reason reason) =>
        session.FirmStatus.IsSuspended
            ? reason.Say($"firm {session.Firm.Name} is suspended; the venue's operator can resume it")
        : request.IsQuoting ? reason.Say($"only the instrument's specialist may quote, on a specialist session")
        : reason.Say($"session {session.Membership.CompId} cannot trade; use a member or specialist session");
}

internal static class InstrumentCheck
{
    public static bool Passes(in Request request) =>
        request.Instrument != Request.NoInstrument
        || request.Kind == RequestKind.CancelAllQuotes
        || (request.Kind is RequestKind.MassStatus or RequestKind.MassCancel && request.Scope != Scope.Instrument);

    public static Reason Explain(in Request request, ReadOnlySpan<byte> text, Reason reason) =>
        reason.Say(
            $"{(request.Isin.IsEmpty ? request.Symbol : request.Isin).In(text)} is not listed; send a listed ISIN or symbol"
        );
}
