using HiMtf.Engine.Translation;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>
/// Holds a file's orders against the core's own risk limits. Each that passes rests, whatever its price and validity,
/// because nobody can know beforehand what will trade.
/// </summary>
internal sealed class RestingOrders
{
    private readonly MarketState _market;
    private readonly RiskChecks _checks;
    private readonly OrderReports _reports;
    private readonly RiskActions _actions;
    private readonly Sweeper _sweeper;

    public RestingOrders(MarketState market, IOutcomeSink sink, Moment now)
    {
        var recorder = new Recorder(market, sink) { Now = now };
        var writer = new ExecutionWriter(market, recorder, new Attributions(Attribution.Merge));
        _market = market;
        _checks = new RiskChecks(market);
        _reports = new OrderReports(market, recorder, writer);
        var quotes = new QuoteReports(market, recorder);
        _sweeper = new Sweeper(market, recorder, new SweptOrders(market, recorder, _reports, quotes));
        var cancels = new VenueCancels(market, _reports, quotes, _sweeper);
        _actions = new RiskActions(market, recorder, _checks, cancels, _sweeper);
    }

    /// <param name="order">It has passed the pre-trade checks.</param>
    /// <param name="text">The message that it came in.</param>
    /// <returns>Why it is refused; or null.</returns>
    public Reason? Enter(in Request order, ReadOnlySpan<byte> text)
    {
        var fault = _checks.FindFault(order, text, OrderStore.None, isOverridden: false);
        if (fault is null)
            _reports.Accept(order, text, _market.Registry.Instruments[order.Instrument], Place.Book, default);
        _actions.Settle();
        _sweeper.Finish();
        return fault;
    }
}
