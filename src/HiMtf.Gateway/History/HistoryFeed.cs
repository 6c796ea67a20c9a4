using System.Diagnostics;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.History;

/// <summary>An answer from the history.</summary>
/// <param name="Lag">If the history was behind the journal, a sentence that says how far it reached.</param>
internal readonly record struct Found<T>(T Answer, string? Lag);

/// <summary>The history has no answer at the moment. The message says why.</summary>
internal sealed class HistoryBehindException(string message) : Exception(message);

/// <summary>
/// Keeps a running gateway's history behind its journal, and lets questions wait until it has caught up.
/// </summary>
internal sealed partial class HistoryFeed : IAsyncDisposable
{
    // Even at idle priority, filling costs orders some latency. So it waits for a question, for a lull in trading, or
    // until the backlog is as much as a search can wait for.
    private const long MaxBacklogBytes = 256 << 20;
    private const long QuietBytesPerLook = 16 << 10;
    private const int LooksOfLull = 3;

    private static readonly TimeSpan _lookInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan _restAfterFilling = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan _logInterval = TimeSpan.FromSeconds(10);

    private readonly DiskFolder _folder;
    private readonly Func<long?> _committed;
    private readonly ILogger _log;
    private readonly SemaphoreSlim _asked = new(0);
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private TaskCompletionSource _stepped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private FillerProcess? _filler;
    private long _reached;
    private long _filledAt;
    private long _lastEnd;
    private int _quietLooks;
    private int _looksBehind;
    private bool _isSettled = true;

    /// <param name="committed">The venue's position; or null if it does not run here, as on a standby.</param>
    public HistoryFeed(DiskFolder folder, Func<long?> committed, ILogger log)
    {
        (_folder, _committed, _log) = (folder, committed, log);
        _running = Task.Run(RunAsync);
    }

    /// <summary>Why the last try to fill it failed; or null.</summary>
    public string? Failure { get; private set; }

    /// <summary>Asks once the history has reached a position; or when time is up, as far as it has.</summary>
    /// <exception cref="HistoryBehindException">There is none yet.</exception>
    public async Task<Found<T>> AskAsync<T>(long position, TimeSpan patience, Func<HistoryStore, T> question)
    {
        var timeIsUp = Task.Delay(patience, _stop.Token);
        bool hasFailed = false;
        while (true)
        {
            var stepped = _stepped.Task;
            bool isLastTry = timeIsUp.IsCompleted || hasFailed;
            if (TryAsk(position, isLastTry, question) is { } found)
                return found;
            if (isLastTry)
                throw new HistoryBehindException(DescribeLag(progress: null, position));

            if (_asked.CurrentCount == 0)
                _asked.Release();
            await Task.WhenAny(stepped, timeIsUp);
            hasFailed = Failure is not null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAny(_running);
        _filler?.Dispose();
    }

    private Found<T>? TryAsk<T>(long position, bool isLastTry, Func<HistoryStore, T> question)
    {
        try
        {
            using var store = HistoryStore.TryOpen(_folder);
            bool isCurrent = store?.Progress.Position >= position;
            if (store is null || !(isCurrent || isLastTry))
                return null;
            return new Found<T>(question(store), isCurrent ? null : DescribeLag(store.Progress, position));
        }
        catch (Exception e) when (Database.IsDamage(e))
        {
            HistoryStore.MarkDamaged(_folder);
            return null;
        }
    }

    private string DescribeLag(Progress? progress, long position)
    {
        long percent = 100 * (progress?.Position ?? 0) / Math.Max(1, position);
        string reach = progress is { MarketUs: > 0 }
            ? $"The history reaches only {RomeTime.ToLocal(progress.MarketUs):s}, {percent}% of the journal."
            : "The history has not been built yet.";
        return Failure is { } failure
            ? $"{reach} It cannot go on: {failure}"
            : $"{reach} It is catching up, so ask again.";
    }

    private async Task RunAsync()
    {
        while (true)
        {
            bool isAsked = await _asked.WaitAsync(_lookInterval, _stop.Token);
            try
            {
                // One that was killed while it rested is no cause to fail a search.
                if (_filler?.HasEnded == true)
                    DropFiller();
                long end = _committed() ?? HistoryFiller.CommittedIn(_folder);
                bool isLull = IsLull(end);
                if (isAsked || IsDue(end, isLull))
                    await FillAsync(end);
                else if (isLull && !_isSettled)
                    await SettleAsync();
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                if (Failure != e.Message)
                    LogFailure(_log, e.Message);
                Failure = e.Message;
                DropFiller();
                TellOfStep();
            }
        }
    }

    private void DropFiller()
    {
        _filler?.Dispose();
        _filler = null;
    }

    private bool IsLull(long end)
    {
        _quietLooks = end - _lastEnd < QuietBytesPerLook ? _quietLooks + 1 : 0;
        _lastEnd = end;
        return _quietLooks >= LooksOfLull;
    }

    private bool IsDue(long end, bool isLull)
    {
        bool hasRested = _filledAt == 0 || Stopwatch.GetElapsedTime(_filledAt) > _restAfterFilling;

        // A burst is given a few seconds to pass, as that is when the cores are most needed.
        _looksBehind = end - _reached >= MaxBacklogBytes ? _looksBehind + 1 : 0;
        bool isFarBehind = _looksBehind > LooksOfLull;
        return end != _reached && (hasRested ? isLull || isFarBehind : isFarBehind && Failure is null);
    }

    private async Task SettleAsync()
    {
        _isSettled = true;
        if (_filler is not null)
            await _filler.SettleAsync(_stop.Token);
    }

    private async Task FillAsync(long end)
    {
        long loggedAt = _filledAt = Stopwatch.GetTimestamp();
        _isSettled = false;
        _filler ??= new FillerProcess(_folder.PathOf(""));
        do
        {
            _reached = await _filler.StepAsync(end, _stop.Token);
            Failure = null;
            TellOfStep();
            if (end - _reached > MaxBacklogBytes && Stopwatch.GetElapsedTime(loggedAt) > _logInterval)
            {
                LogProgress(_log, 100 * _reached / end);
                loggedAt = Stopwatch.GetTimestamp();
            }
        } while (_reached < end);
    }

    private void TellOfStep() =>
        Interlocked.Exchange(ref _stepped, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    [LoggerMessage(50, LogLevel.Information, "The history is catching up, and has {Percent}% of the journal")]
    private static partial void LogProgress(ILogger log, long percent);

    [LoggerMessage(51, LogLevel.Warning, "The history cannot be filled, and trading goes on: {Reason}")]
    private static partial void LogFailure(ILogger log, string reason);
}
