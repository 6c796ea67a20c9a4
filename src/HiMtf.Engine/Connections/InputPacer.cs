using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Decides how fast one session is read. A turn has a quota, a long answer is finished before the next request is
/// looked at, and a session that has spent its <see cref="SessionBudget"/> waits. Nothing is refused or dropped.
/// </summary>
internal sealed class InputPacer(SessionBudget budget, EventRing ring)
{
    // A message takes a slot of the ring, or two with its answer, and a few hundred bytes. More counts as several.
    private const int SlotsPerMessage = 2;
    private const int BytesPerMessage = 512;

    // Every message is journalled, so one that is far longer than orders and quotes are pays dearly for the rest.
    private const int UsualBytes = 1_024;
    private const int UsualBytesPerEntry = 256;
    private const int ExcessBytesPerUnit = 32;

    private long _awaitedEvent = EventRing.NoEvent;
    private long _pausedSinceUs;
    private long _resumedAtUs;
    private long _pausedForUs;

    /// <summary>The answer to an earlier message is still being made, as far as the last look showed.</summary>
    public bool IsAwaitingAnswer => _awaitedEvent != EventRing.NoEvent;

    public bool IsOverspent => budget.IsOverspent(ring.UptimeUs);

    /// <summary>How long the session's messages may have been waiting because of its pauses.</summary>
    public long UnreadForUs => HasPausedLately ? _pausedForUs : 0;

    private bool HasPausedLately => ring.UptimeUs - _resumedAtUs < FixSession.MaxClockSkewUs;

    public static int QuotaUsedBy(int length, long slots) =>
        (int)Math.Max(1, Math.Max(slots / SlotsPerMessage, length / BytesPerMessage));

    public int QuotaOf(int fullQuota) => budget.TakeShortTurn() ? 1 : fullQuota;

    /// <summary>Reads no more until the core has dealt with the latest event, and with any steps that follow.</summary>
    public void AwaitAnswer() => _awaitedEvent = ring.LastClaimed;

    /// <summary>The core charges for what it makes of a request. Anything else is paid for here.</summary>
    /// <param name="moreSlots">What it has taken of the ring after its own slot: one for each further quote.</param>
    public void ChargeMessage(int length, bool isRequest, long moreSlots = 0)
    {
        long excessBytes = Math.Max(0, length - UsualBytes - (moreSlots * UsualBytesPerEntry));
        budget.ChargeFromSocket(excessBytes / ExcessBytesPerUnit);
        if (!isRequest)
            budget.ChargeFromSocket(1 + (length / SessionBudget.BytesPerUnit));
    }

    public void Charge(long units) => budget.ChargeFromSocket(units);

    public bool MustWait()
    {
        if (IsAwaitingAnswer && ring.HasHandled(_awaitedEvent) && !budget.NeedsSteps)
            _awaitedEvent = EventRing.NoEvent;
        return IsAwaitingAnswer || IsOverspent;
    }

    public void OnPaused()
    {
        _pausedForUs = UnreadForUs;
        _pausedSinceUs = ring.UptimeUs;
    }

    public void OnResumed()
    {
        _resumedAtUs = ring.UptimeUs;
        _pausedForUs += _resumedAtUs - _pausedSinceUs;
    }
}
