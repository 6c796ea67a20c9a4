using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Records;

/// <summary>
/// To whom a frame's outcomes have gone so far: the latest to be told first, the latest to be told second, and so on.
/// Most outcomes go to the same sessions as the last, under the next numbers, and that takes one byte for each.
/// </summary>
internal sealed class LastRecipients
{
    private const int Kept = 4;
    private const int SentLength = Records.Sent.Length;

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

    /// <summary>Takes the next recipient, if that is just what the arguments say.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeNext(ushort session, uint seqNum, SentFlags flags, ReadOnlySpan<byte> route)
    {
        if (_told >= _known)
            return false;
        var last = _recipients[_told];
        bool isSameSession = session == last.Sent.Session && flags == last.Sent.Flags;
        if (!isSameSession || seqNum != last.Sent.SeqNum + 1 || !ShortText.AreEqual(route, last.Route))
            return false;
        last.Sent.SeqNum = seqNum;
        _told++;
        return true;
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
        private Storage _body;
        private int _routeLength;

        public ReadOnlySpan<byte> Body => MemoryMarshal.CreateSpan(ref _body[0], SentLength + _routeLength);

        public ref Sent Sent => ref Unsafe.As<Storage, Sent>(ref _body);

        public ReadOnlySpan<byte> Route => MemoryMarshal.CreateSpan(ref _body[SentLength], _routeLength);

        public void Keep(ReadOnlySpan<byte> body)
        {
            body.CopyTo(_body);
            _routeLength = body[SentLength..].Length;
        }
    }

    [InlineArray(SentLength + Request.MaxRouteLength)]
    private struct Storage
    {
        private byte _first;
    }
}
