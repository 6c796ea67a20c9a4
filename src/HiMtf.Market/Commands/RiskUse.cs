using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>
/// How much some scopes have in use. A scope that has no limit yet has no figures either, so they are made up here.
/// Orders wait meanwhile, so on a busy day only some are looked at, and the result is a lower bound.
/// </summary>
internal sealed class RiskUse : IDisposable
{
    private const int MaxLooks = 5_000;

    private readonly MarketState _state;
    private readonly Dictionary<RiskScopeName, RiskScope> _madeUp = [];
    private readonly HashSet<Firm> _firms = [];
    private bool _isWhole = true;

    public RiskUse(MarketState state, IEnumerable<RiskScopeName> scopes)
    {
        _state = state;
        foreach (var name in scopes.Select(AsListed).OfType<RiskScopeName>().Where(name => Counted(name) is null))
        {
            var firm = state.Registry.FindFirm(name.Firm)!;
            _madeUp.TryAdd(name, new RiskScope(name, firm.Index));
            _firms.Add(firm);
        }
        if (_firms.Count == 0)
            return;
        CountOrders();
        CountTrades();
    }

    /// <returns>Null if it is not known.</returns>
    public decimal? Of(RiskScopeName scope, RiskMeasure measure)
    {
        if (AsListed(scope) is not { } name)
            return null;
        if (Counted(name) is { } counted)
            return RiskFigures.ToNumber(counted.FigureOf(measure), measure);
        if (measure == RiskMeasure.MaxOpenOrders && name.Account is null)
            return SessionsOf(name).Sum(session => session.Orders.Count);

        // Buys and sells offset each other in the net figures, so a part of the day says nothing of those.
        bool isNet = measure > RiskMeasure.MaxGrossValue;
        return isNet && !_isWhole ? null : RiskFigures.ToNumber(_madeUp[name].FigureOf(measure), measure);
    }

    public void Dispose()
    {
        foreach (var scope in _madeUp.Values)
            scope.Dispose();
    }

    private RiskScopeName? AsListed(RiskScopeName name) =>
        _state.Registry.FindFirm(name.Firm) is { } firm ? name with { Firm = firm.Name } : null;

    private RiskScope? Counted(RiskScopeName name) =>
        _state.Risk.ByName.GetValueOrDefault(name) is { CountState: CountState.Counted } scope ? scope : null;

    private IEnumerable<MemberSession> SessionsOf(RiskScopeName name) =>
        _state
            .Registry.FindFirm(name.Firm)!
            .Sessions.Where(session => name.CompId is null || name.CompId == session.Membership.CompId);

    private void CountOrders()
    {
        int looksLeft = MaxLooks;
        foreach (var session in _firms.SelectMany(firm => firm.Sessions))
        {
            foreach (int handle in session.Orders.In(_state.Orders))
            {
                _isWhole &= looksLeft-- > 0;
                if (!_isWhole)
                    return;
                var order = _state.Orders[handle];
                var value = _state.RiskLedger.ValueOf(order, order.RiskPrice, order.Leaves);
                foreach (var scope in ScopesOf(order, order.Attribution))
                    scope.AddOpen(order.Instrument, order.Side, value, sign: 1);
            }
        }
    }

    private void CountTrades()
    {
        _isWhole &= _state.Trades.Count <= MaxLooks;
        for (int index = 0; index < Math.Min(MaxLooks, _state.Trades.Count); index++)
        {
            var trade = _state.Trades[index];
            if (trade.IsCancelled)
                continue;
            CountFill(_state.Orders.Read(trade.FirstOrder), trade.FirstAttribution, trade);
            CountFill(_state.Orders.Read(trade.SecondOrder), trade.SecondAttribution, trade);
        }
    }

    private void CountFill(in Order order, int attribution, in Trade trade)
    {
        var value = _state.RiskLedger.ValueOf(order, trade.Price, trade.Quantity);
        foreach (var scope in ScopesOf(order, attribution))
            scope.AddTraded(order.Instrument, order.Side, value, sign: 1);
    }

    private IEnumerable<RiskScope> ScopesOf(in Order order, int attribution)
    {
        var firm = _state.Registry.Firms[order.Firm];
        if (!_firms.Contains(firm))
            return [];
        string compId = _state.Registry.Sessions[order.Session].Membership.CompId;
        string account = Encoding.Latin1.GetString(_state.Risk.Lookup.FindAccount(_state.Ids.TextOf(attribution)));
        RiskScopeName[] names = [new(firm.Name), new(firm.Name, compId), new(firm.Name, Account: account)];
        return names.Select(_madeUp.GetValueOrDefault).OfType<RiskScope>();
    }
}
