using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Has another thread store zeros ahead of a segment's frames, so that a sync over them has no new block or length to
/// record. The journal needs none of it, and after a failure does without.
/// </summary>
/// <param name="limit">The offset near which the segment will end.</param>
/// <param name="runInBackground">Runs a job on that thread.</param>
internal sealed class SpaceAhead(IFolder folder, string name, long limit, Action<Action> runInBackground)
{
    public const int MaxBytes = 4 << 20;

    private const int MinBytes = 1 << 20;

    // A piece may keep a commit from the disk while it is written.
    private const int PieceBytes = 512 << 10;

    private static readonly ReadOnlyMemory<byte> _zeros = AlignedMemory.Of(PieceBytes);

    private Action? _job;
    private long _readyTo;
    private long _wantedTo;
    private volatile bool _isAtWork;
    private volatile bool _isOver;

    /// <summary>Asks for more, once most is used. No frame may be on its way to an offset past this one.</summary>
    public void KeepAheadOf(long framesEnd)
    {
        if (_isAtWork || _isOver || _readyTo >= Math.Min(framesEnd + MinBytes, limit))
            return;
        _readyTo = Math.Max(_readyTo, BlockWriter.EndOfBlock(framesEnd));
        _wantedTo = BlockWriter.EndOfBlock(Math.Min(framesEnd + MaxBytes - IDirectFile.BlockLength, limit));
        _isAtWork = true;
        runInBackground(_job ??= Prepare);
    }

    /// <summary>
    /// Returns once no zeros can land before this offset. It waits only if frames have overtaken them.
    /// </summary>
    public void WaitUntilClear(long offset)
    {
        var spinner = default(SpinWait);
        while (_isAtWork && Volatile.Read(ref _readyTo) < offset)
            spinner.SpinOnce(sleep1Threshold: -1);
    }

    /// <summary>Returns once no more zeros will be written.</summary>
    public void Stop()
    {
        _isOver = true;
        WaitUntilClear(long.MaxValue);
    }

    private void Prepare()
    {
        try
        {
            WriteZeros();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // If the cause is still there when a frame needs the room, the journal meets it and names it.
            _isOver = true;
        }
        finally
        {
            _isAtWork = false;
        }
    }

    // Its handle is its own. Linux tells each handle of a failure once, and that of the frames must hear of it.
    private void WriteZeros()
    {
        if (_isOver)
            return;
        using var direct = folder.OpenDirect(name);
        using var cached = direct is null ? folder.OpenToWrite(name) : null;
        while (_readyTo < _wantedTo && !_isOver)
        {
            var zeros = _zeros.Span[..(int)Math.Min(PieceBytes, _wantedTo - _readyTo)];
            direct?.WriteAndSync(zeros, _readyTo);
            cached?.Write(zeros, _readyTo);
            cached?.Sync();
            Volatile.Write(ref _readyTo, _readyTo + zeros.Length);
        }
    }
}
