using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Platform;

/// <summary>
/// Tells the operator of trouble outside the market's rules: in the log, the journal and the console.
/// </summary>
/// <param name="clock">For the quiet time after an alert.</param>
/// <param name="log">Gets each alert too.</param>
/// <param name="record">Has the alert journalled.</param>
internal sealed class AlertRaiser(TimeProvider clock, ILogger log, Action<string, string> record)
{
    private const int MaxTextLength = 1_000;

    private static readonly TimeSpan _quietTime = TimeSpan.FromMinutes(1);

    // Topics are fixed words, or those and a session's name, so their number is bounded.
    private readonly ConcurrentDictionary<string, long> _lastRaised = [];

    /// <summary>Raises an alert, unless its topic had one in the last minute. Any thread may call it.</summary>
    public void Raise(string topic, string text)
    {
        long now = clock.GetTimestamp();
        if (_lastRaised.TryGetValue(topic, out long last) && clock.GetElapsedTime(last, now) < _quietTime)
            return;

        _lastRaised[topic] = now;
        log.Alerted(topic, text);
        record(topic, text.Length > MaxTextLength ? text[..MaxTextLength] : text);
    }
}
