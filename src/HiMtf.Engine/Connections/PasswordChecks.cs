using System.Net;
using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>When the next password from one address for one session may be checked.</summary>
internal sealed class PasswordTurn
{
    public long NotBeforeUs { get; set; }

    public long DelayUs { get; set; }
}

/// <summary>
/// Checks passwords away from the order path, one at a time for each session and address, and more slowly after each
/// failure. Failures from one address never delay the member at another.
/// </summary>
/// <param name="ring">For its clock.</param>
/// <param name="hashInBackground">Runs a job on another thread.</param>
/// <param name="tasks">Brings the answer back.</param>
/// <param name="onAnswered">Has the waiting Logons looked at again.</param>
internal sealed class PasswordChecks(
    EventRing ring,
    Action<Action> hashInBackground,
    SocketTasks tasks,
    Action onAnswered
)
{
    private const long FirstDelayUs = 500 * RomeTime.UsPerMs;
    private const long MaxDelayUs = 60 * RomeTime.UsPerSecond;
    private const int MaxRemembered = 10_000;

    private readonly Dictionary<(IPAddress Address, ushort Session), PasswordTurn> _turns = [];

    /// <returns>Null until the answer is known.</returns>
    public bool? Check(ReadOnlySpan<byte> password, PasswordHash[] hashes, ushort session, LogonAttempt attempt)
    {
        if (attempt.CheckedHashes == hashes)
            return attempt.IsPasswordRight;

        var key = (attempt.Link.Peer.Address, session);
        long nowUs = ring.UptimeUs;
        if (!_turns.TryGetValue(key, out var turn))
        {
            if (_turns.Count == MaxRemembered)
                _turns.Remove(_turns.MinBy(entry => entry.Value.NotBeforeUs).Key);
            turn = new PasswordTurn();
            _turns[key] = turn;
        }

        attempt.AwaitedTurn = turn;
        if (nowUs >= turn.NotBeforeUs)
            Start(password.ToArray(), hashes, attempt, turn);
        return null;
    }

    private void Start(byte[] password, PasswordHash[] hashes, LogonAttempt attempt, PasswordTurn turn)
    {
        turn.NotBeforeUs = long.MaxValue;
        attempt.CheckedHashes = hashes;
        attempt.IsPasswordRight = null;
        hashInBackground(() =>
        {
            var matched = Array.Find(hashes, hash => hash.Matches(password));
            bool isRight = matched is not null;
            tasks.Post(() =>
            {
                turn.DelayUs = isRight ? 0 : Math.Clamp(2 * turn.DelayUs, FirstDelayUs, MaxDelayUs);
                turn.NotBeforeUs = ring.UptimeUs + turn.DelayUs;
                bool isStillAsked = attempt.CheckedHashes == hashes;
                attempt.IsPasswordRight = isStillAsked ? isRight : null;
                attempt.MatchedHash = matched;
                attempt.AwaitedTurn = null;
                onAnswered();
            });
        });
    }
}
