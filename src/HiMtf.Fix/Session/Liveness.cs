namespace HiMtf.Fix.Session;

internal enum LivenessAction
{
    None,
    SendHeartbeat,
    SendTestRequest,
    Disconnect,
}

/// <summary>The heartbeat timers of one connection. An interval of zero turns them off.</summary>
internal struct Liveness(long intervalUs, long nowUs)
{
    // FIX leaves "reasonable transmission time" open and suggests a fifth of the interval.
    private readonly long _patienceUs = intervalUs * 6 / 5;
    private long _lastReceivedUs = nowUs;
    private long _lastSentUs = nowUs;
    private bool _isTesting;

    public readonly long IntervalUs => intervalUs;

    public void Received(long nowUs)
    {
        _lastReceivedUs = nowUs;
        _isTesting = false;
    }

    public void Sent(long nowUs) => _lastSentUs = nowUs;

    public LivenessAction Check(long nowUs)
    {
        if (intervalUs == 0)
            return LivenessAction.None;

        long silenceUs = nowUs - _lastReceivedUs;
        if (_isTesting)
            return silenceUs >= 2 * _patienceUs ? LivenessAction.Disconnect : LivenessAction.None;
        if (silenceUs >= _patienceUs)
        {
            // The member gets its full time to answer even if we were late to ask.
            _isTesting = true;
            _lastReceivedUs = nowUs - _patienceUs;
            return LivenessAction.SendTestRequest;
        }

        return nowUs - _lastSentUs >= intervalUs ? LivenessAction.SendHeartbeat : LivenessAction.None;
    }
}
