using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Answers new orders, cancels and replaces.</summary>
internal sealed class OrderHandler(MarketState state, OrderReports reports, ContinuousMatcher matcher)
{
    private readonly CoreChecks _admission = new(state, reports);

    /// <returns>Whether the order was accepted.</returns>
    public bool Enter(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (_admission.FindFault(request, text, rules, OrderStore.None) is { } fault)
        {
            reports.Reject(request, text, fault.Code, fault.Text);
            return false;
        }

        var instrument = state.Registry.Instruments[request.Instrument];
        var place = PlaceFor(request, instrument);
        int handle = reports.Accept(request, text, instrument, place);
        if (place == Place.Nowhere)
            matcher.Match(handle);
        return true;
    }

    /// <returns>Whether the order was cancelled or replaced.</returns>
    public bool Amend(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        int handle = new OrderFinder(state).Find(request.Session, request.OriginalId.In(text), request.OrderId);
        if (_admission.FindFault(request, text, rules, handle) is { } fault)
        {
            reports.Refuse(request, text, handle, fault.Code, fault.Text);
            return false;
        }

        if (request.Kind == RequestKind.Cancel)
            reports.CancelOnRequest(handle, request, text);
        else
            Replace(handle, request, text);
        return true;
    }

    // Most orders cannot trade on entry. They go straight to the book, with one outcome and not two.
    private static Place PlaceFor(in Request request, Instrument instrument) =>
        instrument.Segment == Segment.OrderDriven ? Place.Book
        : instrument.Status.IsAwaitingSpecialist ? Place.Queue
        : request.Validity.IsImmediate()
        || request.Type == OrderType.MarketToLimit
        || ContinuousMatcher.CanTrade(instrument, request.Side, request.Price)
            ? Place.Nowhere
        : Place.Book;

    // A day order and one that is good till cancelled end together.
    private static bool HasSameValidity(in Request replace, in Order order) =>
        replace.Validity switch
        {
            Validity.Day or Validity.GoodTillCancel => order.Validity is Validity.Day or Validity.GoodTillCancel,
            Validity.Dated when order.Segment == Segment.HiCert => order.Expiry == replace.ExpireTimeUs,
            Validity.Dated => order.Expiry == replace.ExpireDate.DayNumber,
            _ => order.Validity == replace.Validity,
        };

    private void Replace(int handle, in Request request, ReadOnlySpan<byte> text)
    {
        ref readonly var order = ref state.Orders[handle];
        if (request.Quantity <= order.Filled)
        {
            reports.Replace(handle, request, text, Place.Nowhere, keepsPriority: false);
            return;
        }

        bool hasSamePrice = request.Type == OrderType.Limit && request.Price == order.Price;
        bool keepsPriority = hasSamePrice && request.Quantity < order.Quantity && HasSameValidity(request, order);
        var place = keepsPriority ? order.Place : PlaceFor(request, state.InstrumentOf(order));
        reports.Replace(handle, request, text, place, keepsPriority);
        if (place == Place.Nowhere)
            matcher.Match(handle);
    }
}
