using System.Runtime.CompilerServices;
using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>Queues what a session is to be sent, and offers it to the socket without ever waiting.</summary>
internal sealed class ConnectionWriter(
    SessionConnection connection,
    Outbox outbox,
    EventRing ring,
    ConnectionScheduler scheduler
) : IDisposable
{
    private const long RetrySendUs = RomeTime.UsPerMs;

    private long _lastProgressUs;
    private long _retrySendAtUs;
    private long _answerLogoutAtUs;
    private bool _takesReports;
    private bool _isQueuedToSend;

    public ReadReceipts Receipts => outbox.Receipts;

    /// <inheritdoc cref="Outbox.Failure"/>
    public string? Failure => outbox.Failure;

    public bool HasSentAll => outbox.IsEmpty;

    public bool HasManyResendsWaiting => outbox.HasManyResendsWaiting;

    public bool HasBeenBlockedFor(long durationUs) => outbox.IsBlocked && ring.UptimeUs - _lastProgressUs >= durationUs;

    /// <summary>
    /// Reports made before the Logon come by a replay, and later ones through <see cref="Add(in Outgoing,
    /// RecordPlace)"/>.
    /// </summary>
    public void StartReports() => _takesReports = true;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(in Outgoing message, RecordPlace place)
    {
        if (connection.State != ConnectionState.Open || (message.Sent.IsReport && !_takesReports))
            return;
        QueueToSend();
        outbox.Add(message, place, connection.Host.Context.Numbers.Reports);
    }

    public void Add(ReplayPlan plan)
    {
        if (connection.State != ConnectionState.Open)
            return;
        QueueToSend();
        outbox.Add(plan);
    }

    public void QueueToSend()
    {
        if (_isQueuedToSend)
            return;
        _isQueuedToSend = true;
        _lastProgressUs = ring.UptimeUs;
        scheduler.QueueToSend(this);
    }

    /// <summary>Sends what the socket will take.</summary>
    /// <param name="hasSent">Set if it took anything.</param>
    /// <returns>Whether it should be called again.</returns>
    public bool Flush(ref bool hasSent)
    {
        if (!connection.IsFinished)
            hasSent |= TrySend();
        if (!connection.IsFinished && outbox.IsEmpty)
            connection.OnAllSent();
        _isQueuedToSend = !connection.IsFinished && !outbox.IsEmpty && outbox.Failure is null;
        return _isQueuedToSend;
    }

    /// <summary>Closes the connection, because the venue cannot go on serving it, and tells the operator.</summary>
    public void Fail(string reason)
    {
        if (!connection.IsFinished)
            outbox.FailWithAlert(reason);
    }

    /// <summary>Closes the connection without sending what it has queued, if it has queued anything.</summary>
    public void CloseIfBehind(string reason)
    {
        if (!connection.IsFinished && !outbox.IsEmpty)
            outbox.Fail(reason);
    }

    /// <summary>Keeps back our Logout until then, if a close that follows it would show reports to be read.</summary>
    public void AnswerLogoutAt(long uptimeUs) => _answerLogoutAtUs = uptimeUs;

    public void Dispose() => outbox.Dispose();

    private bool TrySend()
    {
        long nowUs = ring.UptimeUs;
        if (nowUs < _answerLogoutAtUs && (Receipts.DependsOnLogout || outbox.IsResending))
            return false;

        bool mayTry = nowUs >= _retrySendAtUs;
        bool hasSent = mayTry && outbox.Flush();
        if (hasSent)
        {
            _lastProgressUs = nowUs;
            connection.Host.Session.OnSent(nowUs);
        }

        if (!outbox.IsBlocked)
            _retrySendAtUs = 0;
        else if (mayTry)
            _retrySendAtUs = nowUs + RetrySendUs;
        return hasSent;
    }
}
