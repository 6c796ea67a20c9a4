namespace HiMtf.Engine.Platform;

/// <summary>Wakes a thread that may be asleep, and makes no system call if it is not.</summary>
internal sealed class WakeSignal(Action wake)
{
    private int _isArmed;

    /// <summary>The sleeper calls this, then looks for work once more, and only then sleeps.</summary>
    public void Arm() => Interlocked.Exchange(ref _isArmed, 1);

    /// <summary>False once woken. The look for work may have used up that wake, so the sleeper must stay up.</summary>
    public bool IsArmed => Volatile.Read(ref _isArmed) == 1;

    public void Disarm() => Volatile.Write(ref _isArmed, 0);

    /// <summary>Call it after making work.</summary>
    public void Wake()
    {
        if (Interlocked.Exchange(ref _isArmed, 0) == 1)
            wake();
    }
}
