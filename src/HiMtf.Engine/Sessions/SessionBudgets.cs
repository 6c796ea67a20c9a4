using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// The core's end of every <see cref="SessionBudget"/>, which it keeps in step with the market's state.
/// </summary>
internal sealed class SessionBudgets(MarketState market)
{
    private readonly List<SessionBudget> _budgets = [];
    private readonly List<MemberSession> _stepping = new(64);
    private long _rulesVersion;
    private long _stepsVersion;
    private int _turn;
    private volatile bool _needsStep;

    /// <summary>Whether anything is under way in steps. Any thread may read it.</summary>
    public bool NeedsStep => _needsStep;

    public SessionBudget this[ushort session]
    {
        get
        {
            while (_budgets.Count <= session)
                _budgets.Add(new SessionBudget());
            return _budgets[session];
        }
    }

    /// <summary>The session whose long answer is to go on next; they take turns.</summary>
    public MemberSession? NextToStep()
    {
        if (_stepping.Count == 0)
            return null;
        _turn = (_turn + 1) % _stepping.Count;
        return _stepping[_turn];
    }

    /// <summary>Call it after every event.</summary>
    public void Update()
    {
        if (_stepsVersion != market.StepsVersion)
            UpdateSteps();
        if (_rulesVersion != market.RulesVersion)
            UpdateShares();
        _needsStep = _stepping.Count > 0 || market.NeedsStep;
    }

    private void UpdateSteps()
    {
        _stepsVersion = market.StepsVersion;
        foreach (var session in _stepping)
            this[session.Index].NeedsSteps = session.NeedsStep;

        _stepping.Clear();
        foreach (var session in market.SessionsNeedingSteps)
        {
            _stepping.Add(session);
            this[session.Index].NeedsSteps = true;
        }
    }

    private void UpdateShares()
    {
        _rulesVersion = market.RulesVersion;
        foreach (var session in market.Registry.Sessions)
        {
            int tps = session.Membership.Tps ?? market.Settings.DefaultTps;
            this[session.Index].SetShare(tps, session.Firm.Status.IsSuspended);
        }
    }
}
