using System.Net;

namespace HiMtf.Engine;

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
internal sealed class PasswordChecks(Surroundings surroundings)
{
    private const long FirstDelayUs = 500 * RomeTime.UsPerMs, MaxDelayUs = 60 * RomeTime.UsPerSecond;
    private const int MaxRemembered = 10_000;

    private readonly Dictionary<(IPAddress Address, ushort Session), PasswordTurn> _turns = [];

    /// <returns>Null until the answer is known.</returns>
    public bool? Check(ReadOnlySpan<byte> password, PasswordHash hash, ushort session, Applicant applicant)
    {
        if (applicant.CheckedHash == hash)
            return applicant.IsPasswordRight;

        var key = (applicant.Link.Peer.Address, session);
        long nowUs = surroundings.Ring.UptimeUs;
        if (!_turns.TryGetValue(key, out var turn))
        {
            if (_turns.Count == MaxRemembered)
                _turns.Remove(_turns.MinBy(entry => entry.Value.NotBeforeUs).Key);
            _turns[key] = turn = new PasswordTurn();
        }

        applicant.AwaitedTurn = turn;
        if (nowUs >= turn.NotBeforeUs)
            Start(password.ToArray(), hash, applicant, turn);
        return null;
    }

    private void Start(byte[] password, PasswordHash hash, Applicant applicant, PasswordTurn turn)
    {
        (turn.NotBeforeUs, applicant.CheckedHash, applicant.IsPasswordRight) = (long.MaxValue, hash, null);
        surroundings.Options.Hashing(() =>
        {
            bool isRight = hash.Matches(password);
            surroundings.Post(() =>
            {
                turn.DelayUs = isRight ? 0 : Math.Clamp(2 * turn.DelayUs, FirstDelayUs, MaxDelayUs);
                (turn.NotBeforeUs, applicant.IsPasswordRight) = (surroundings.Ring.UptimeUs + turn.DelayUs, isRight);
                applicant.AwaitedTurn = null;
                surroundings.NextTendUs = 0;
            });
        });
    }
}
