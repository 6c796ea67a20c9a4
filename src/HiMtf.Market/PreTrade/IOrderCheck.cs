using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// One rule that an order must pass. It is a pure function of the order and the instrument's rules, and must not
/// allocate. <see cref="OrderChecks"/> lists them.
/// </summary>
internal interface IOrderCheck
{
    /// <summary>The code of the reject for an order that does not pass.</summary>
    static abstract RejectCode Code { get; }

    static abstract bool Passes(in Request order, InstrumentRules rules);

    /// <summary>Says what is wrong with an order that did not pass, and what would be accepted.</summary>
    static abstract Reason Explain(in Request order, InstrumentRules rules, Reason reason);
}
