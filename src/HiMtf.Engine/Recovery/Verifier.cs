using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>What <see cref="Verifier"/> went through.</summary>
/// <param name="From">0, or a snapshot's position if the start of the journal has been archived.</param>
/// <param name="End">Where the journal ends.</param>
/// <param name="Requests">Those decided again.</param>
/// <param name="Outcomes">Those compared.</param>
/// <param name="OlderBytes">What an earlier release wrote. It was checked and applied, and not decided again.</param>
internal sealed record Verification(long From, JournalEnd End, long Requests, long Outcomes, long OlderBytes);

/// <summary>Checks a whole data folder: every checksum, every outcome against the rules, and every snapshot.</summary>
internal sealed class Verifier(IFolder folder, long from) : IDisposable
{
    private readonly JournalReader _reader = new(folder);
    private VenueState _state = Snapshots.Load(folder, from);
    private JournalReplayCheck? _replayCheck;
    private long _olderBytes;

    /// <exception cref="JournalException">At the first damage or difference.</exception>
    public static Verification Run(IFolder folder, Action<long, long>? showProgress = null)
    {
        long first = NumberedFiles.Segments.PositionsIn(folder).FirstOrDefault();
        var snapshots = NumberedFiles.Snapshots.PositionsIn(folder);
        long from = first == 0 ? 0 : snapshots.FirstOrDefault(position => position >= first);
        var end = JournalCheck.FindEnd(folder, from == 0 ? 0 : first);
        if (snapshots.Exists(position => position > end.Position))
        {
            string path = folder.PathOf(NumberedFiles.Snapshots.NameOf(snapshots[^1]));
            throw new JournalException($"The journal ends before {path}, so its last segments are missing.");
        }

        using var verifier = new Verifier(folder, from);
        return verifier.VerifyUpTo(end, snapshots, showProgress);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _state.Dispose();
    }

    private Verification VerifyUpTo(JournalEnd end, List<long> snapshots, Action<long, long>? showProgress)
    {
        while (_state.Position < end.Position)
        {
            VerifyNextFrame();
            showProgress?.Invoke(_state.Position - from, end.Position - from);
            if (snapshots.Contains(_state.Position))
                VerifySnapshot();
        }

        return new Verification(from, end, _replayCheck?.Requests ?? 0, _replayCheck?.Outcomes ?? 0, _olderBytes);
    }

    private void VerifyNextFrame()
    {
        long position = _state.Position;
        var frame = _reader.Read(position);
        string? difference = null;
        try
        {
            if (Stamp.FormatOf(Stamp.RecordAtStartOf(frame)) == FileHeader.FormatVersion)
            {
                _replayCheck ??= new JournalReplayCheck(_state);
                difference = _replayCheck.FindDifference(frame);
            }
            else
            {
                _state.Apply(frame);
                _olderBytes += frame.Bytes.Length;
            }
        }
        catch (Exception e) when (e is not (OutOfMemoryException or IOException))
        {
            throw _reader.Damaged(position, $"the frame's records make no sense ({e.Message})");
        }

        if (difference is not null)
            throw new JournalException($"{_reader.Locate(position)} differs from what the rules give: {difference}.");
    }

    private void VerifySnapshot()
    {
        var saved = Snapshots.Load(folder, _state.Position);
        if (_replayCheck is null)
        {
            // An earlier release kept less, and this is the state that the venue went on from.
            _state.Dispose();
            _state = saved;
            return;
        }

        using (saved)
        {
            string path = folder.PathOf(NumberedFiles.Snapshots.NameOf(_state.Position));
            if (Snapshots.HashOf(saved) != Snapshots.HashOf(_state))
                throw new JournalException($"{path} differs from the state that the journal gives.");
        }
    }
}
