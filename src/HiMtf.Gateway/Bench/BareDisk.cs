using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Bench;

/// <summary>
/// The quickest way to make bytes durable: one direct write, over blocks that were written beforehand.
/// </summary>
internal sealed class BareDisk : IDisposable
{
    private const string Name = "bare-disk";
    private const int FileLength = 32 << 20;

    private readonly Memory<byte> _blocks = AlignedMemory.Of(1 << 20);
    private readonly IFile _cached;
    private readonly IDirectFile? _direct;
    private long _offset;

    public BareDisk(IFolder folder)
    {
        _cached = folder.OpenToWrite(Name);
        _direct = folder.OpenDirect(Name);
        for (int offset = 0; offset < FileLength; offset += _blocks.Length)
            WriteAndSync(_blocks.Span, offset);
    }

    public void Store(ReadOnlySpan<byte> bytes)
    {
        var blocks = _blocks.Span[..(int)BlockWriter.EndOfBlock(bytes.Length)];
        bytes.CopyTo(blocks);
        if (_offset + blocks.Length > FileLength)
            _offset = 0;
        WriteAndSync(blocks, _offset);
        _offset += blocks.Length;
    }

    public void Dispose()
    {
        _direct?.Dispose();
        _cached.Dispose();
    }

    private void WriteAndSync(ReadOnlySpan<byte> blocks, long offset)
    {
        if (_direct is not null)
        {
            _direct.WriteAndSync(blocks, offset);
            return;
        }

        _cached.Write(blocks, offset);
        _cached.Sync();
    }
}
