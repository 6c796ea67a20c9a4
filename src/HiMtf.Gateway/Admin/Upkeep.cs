using System.Collections.Concurrent;
using System.Diagnostics;
using HiMtf.Engine.Pipeline;
using HiMtf.Gateway.Configuration;

namespace HiMtf.Gateway.Admin;

/// <summary>Tells of what will stop the venue if nobody acts: in /health, and as an alert each day.</summary>
internal sealed class Upkeep : IDisposable
{
    private const long LowDiskBytes = 10L << 30;
    private const int LowShareOfDisk = 5;

    private static readonly TimeSpan _interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan _reminder = TimeSpan.FromDays(1);

    private readonly AdminContext _admin;
    private readonly Timer _timer;
    private readonly ConcurrentDictionary<string, (LocalVenue Venue, long Timestamp)> _raised = [];

    public Upkeep(AdminContext admin)
    {
        _admin = admin;
        _timer = new Timer(_ => RaiseAlerts(), null, _interval, _interval);
    }

    /// <returns>Null if the folder is not there.</returns>
    public static (long TotalBytes, long FreeBytes)? FindSpace(AdminContext admin)
    {
        try
        {
            return admin.DataFolder.Space;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static IEnumerable<(string Topic, string Text)> FindWarnings(AdminContext admin)
    {
        if (FindSpace(admin) is var (total, free) && free < Math.Min(LowDiskBytes, total / LowShareOfDisk))
        {
            yield return (
                "disk-space",
                $"The data folder's disk has {free >> 20} MB left, and the venue stops when it is full. "
                    + "Make room, as with 'himtf archive'."
            );
        }

        if (admin.Running?.SnapshotFailure is { } failure)
            yield return ("snapshot-failed", $"A snapshot failed, so a restart will take longer: {failure}");
        if (admin.History?.Failure is { } trouble)
            yield return ("history-failed", $"The history cannot be filled, so searches lag: {trouble}");
        if (ArchiveFailure.Read(admin.DataFolder) is { } cause)
            yield return ("archive-failed", $"The last 'himtf archive' failed: {cause}");
        if (admin.Setup.FixCertificate?.WarnOfExpiry() is { } ofFix)
            yield return ("fix-certificate", $"tlsCertificate: {ofFix}.");
        if (admin.Setup.AdminCertificate?.WarnOfExpiry() is { } ofAdmin)
            yield return ("admin-certificate", $"adminCertificate: {ofAdmin}.");
    }

    public void Dispose() => _timer.Dispose();

    private void RaiseAlerts()
    {
        if (_admin.Running is not { } running)
            return;
        var warnings = FindWarnings(_admin).ToDictionary();
        foreach (string over in _raised.Keys.Except(warnings.Keys))
            _raised.TryRemove(over, out _);
        foreach (var (topic, text) in warnings)
        {
            var last = _raised.GetValueOrDefault(topic);
            if (last.Venue == running && Stopwatch.GetElapsedTime(last.Timestamp) < _reminder)
                continue;
            _raised[topic] = (running, Stopwatch.GetTimestamp());
            running.Control.Alert(topic, text);
        }
    }
}
