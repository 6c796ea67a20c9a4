using HiMtf.Market.Rules;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// What a session may cause besides orders, quotes and their cancels: refusals, statuses, market data, resends and
/// session messages. A unit is about one refused order. A session that has spent too much is not read for a while.
/// </summary>
/// <remarks>The core and the socket thread each write their own fields.</remarks>
internal sealed class SessionBudget
{
    public const int BytesPerUnit = 256;

    private const int UnitsPerRequest = 5;
    private const int MinUnitsPerSecond = 2_000;
    private const int MaxUnitsPerSecond = 50_000;
    private const int BurstUnits = 100_000;
    private const int SuspendedUnitsPerSecond = 1_000;
    private const int SuspendedBurstUnits = 5_000;

    // In millionths, a microsecond earns exactly the share for a second.
    private const long MicrounitsPerUnit = RomeTime.UsPerSecond;
    private const long LongestSavingUs = BurstUnits / MinUnitsPerSecond * RomeTime.UsPerSecond;

    // A cancel may be waiting to be read, so no single pause is long.
    private const long MaxPauseUs = 2 * RomeTime.UsPerSecond;

    // A request that costs more than this is likely to be followed by others like it.
    private const int CostlyRequestUnits = 16;
    private const int TurnsAfterCostlyRequest = 256;

    private volatile int _unitsPerSecond = MaxUnitsPerSecond;
    private volatile int _burstUnits = BurstUnits;
    private volatile bool _needsSteps;
    private volatile int _costlyRequests;
    private long _coreUnits;

    private long _socketUnits;
    private long _paidUnits;
    private long _savedMicrounits = BurstUnits * MicrounitsPerUnit;
    private long _savedAtUs;
    private int _costlyRequestsSeen;
    private int _shortTurnsLeft;

    /// <summary>A long answer is under way. The core sets it.</summary>
    public bool NeedsSteps
    {
        get => _needsSteps;
        set => _needsSteps = value;
    }

    /// <summary>For the core. A session that keeps within its rate limit keeps within its share.</summary>
    public void SetShare(int tps, bool isSuspended)
    {
        long wanted = tps == 0 ? MaxUnitsPerSecond : (long)UnitsPerRequest * tps;
        int share = (int)Math.Clamp(wanted, MinUnitsPerSecond, MaxUnitsPerSecond);
        _unitsPerSecond = isSuspended ? SuspendedUnitsPerSecond : Math.Max(share, tps);
        _burstUnits = isSuspended ? SuspendedBurstUnits : BurstUnits;
    }

    public void ChargeFromCore(long units) => Volatile.Write(ref _coreUnits, _coreUnits + units);

    /// <summary>For the core, after a request that is answered in one go.</summary>
    public void ChargeRequestFromCore(long units)
    {
        ChargeFromCore(units);
        if (units > CostlyRequestUnits)
            _costlyRequests++;
    }

    public void ChargeFromSocket(long units) => _socketUnits += units;

    /// <summary>For the socket thread: whether the session has spent more than its share so far.</summary>
    public bool IsOverspent(long uptimeUs)
    {
        long units = Volatile.Read(ref _coreUnits) + _socketUnits - _paidUnits;
        if (units == 0 && _savedMicrounits >= 0)
            return false;

        long unitsPerSecond = _unitsPerSecond;
        long earned = Math.Min(uptimeUs - _savedAtUs, LongestSavingUs) * unitsPerSecond;
        long saved = Math.Min(_savedMicrounits + earned, _burstUnits * MicrounitsPerUnit);
        _savedMicrounits = Math.Max(saved - (units * MicrounitsPerUnit), -MaxPauseUs * unitsPerSecond);
        _savedAtUs = uptimeUs;
        _paidUnits += units;
        return _savedMicrounits < 0;
    }

    /// <summary>For the socket thread: whether the next turn is to take one message only.</summary>
    public bool TakeShortTurn()
    {
        if (_costlyRequestsSeen != _costlyRequests)
        {
            _costlyRequestsSeen = _costlyRequests;
            _shortTurnsLeft = TurnsAfterCostlyRequest;
        }

        if (_shortTurnsLeft == 0)
            return false;
        _shortTurnsLeft--;
        return true;
    }
}
