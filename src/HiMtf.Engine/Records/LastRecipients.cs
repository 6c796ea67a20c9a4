using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Memory;
using HiMtf.Market.Requests;

namespace HiMtf.Engine.Records;

/// <summary>
/// To whom a frame's outcomes have gone so far: the latest to be told first, the latest to be told second, and so on.
/// Most outcomes go to the same sessions as the last, under the next numbers, and that takes one byte for each.
/// </summary>
internal sealed class LastRecipients
{
    private const int Kept = 4;

    private readonly Recipient[] _recipients = [.. Enumerable.Range(0, Kept).Select(_ => new Recipient())];

    // How many sessions have been told of the outcome in hand, and how many places this frame has filled.
    private int _told;
    private int _known;

    public void BeginFrame()
    {
        _told = 0;
        _known = 0;
    }

    public void BeginOutcome() => _told = 0;

    /// <summary>Whether this is just what <see cref="TakeNext"/> would give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNext(Sent sent, ReadOnlySpan<byte> route)
    {
        if (_told >= _known)
            return false;
        var last = _recipients[_told];
        bool isSameSession = sent.Session == last.Sent.Session && sent.Flags == last.Sent.Flags;
        return isSameSession && sent.SeqNum == last.Sent.SeqNum + 1 && ShortText.AreEqual(route, last.Route);
    }

    /// <returns>The body of the record that a <see cref="RecordKind.SentNext"/> stands for.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TakeNext()
    {
        if (_told >= _known)
            ThrowUnknown();
        var last = _recipients[_told++];
        last.Sent.SeqNum++;
        return last.Body;
    }

    /// <summary>Notes the body of a <see cref="Sent"/> record that is stored in full.</summary>
    public void Note(ReadOnlySpan<byte> body)
    {
        if (_told == Kept)
            return;
        _recipients[_told++].Keep(body);
        _known = Math.Max(_known, _told);
    }

    private static void ThrowUnknown() => throw new InvalidDataException("A record repeats a recipient that none had.");

    private sealed class Recipient
    {
        private readonly byte[] _body = new byte[Unsafe.SizeOf<Sent>() + Request.MaxRouteLength];
        private int _length;

        public ReadOnlySpan<byte> Body => _body.AsSpan(0, _length);

        public ref Sent Sent => ref MemoryMarshal.AsRef<Sent>(_body.AsSpan());

        public ReadOnlySpan<byte> Route => Body[Unsafe.SizeOf<Sent>()..];

        public void Keep(ReadOnlySpan<byte> body)
        {
            body.CopyTo(_body);
            _length = body.Length;
        }
    }
}
