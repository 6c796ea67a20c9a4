using System.Diagnostics;
using HiMtf.Engine.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Routes;

/// <summary>Where a refusal lies in the journal, and enough of it to search by.</summary>
/// <param name="Offset">In its frame, of the record after it.</param>
/// <param name="Firm">Null in a journal of format 1 or 2.</param>
internal readonly record struct RefusalPlace(
    long Frame,
    int Offset,
    int Instrument,
    int IdHash,
    ushort Session,
    ushort? Firm
);

/// <summary>
/// Today's refused orders, cancels and replaces. The core keeps nothing of them, so this follows the journal, and only
/// when it is asked to. Each has a number, which counts up for as long as the process runs.
/// </summary>
internal sealed class RefusalIndex : IDisposable
{
    public const int MaxKept = 1_000_000;

    private static readonly TimeSpan _maxReadingTime = TimeSpan.FromSeconds(5);

    private readonly RecordUnpacker _unpacker = new();
    private NativeList<RefusalPlace> _places;
    private DateOnly _date;
    private long _position;

    public long FirstNumber { get; private set; } = 1;
    public long NextNumber => FirstNumber + _places.Count;

    /// <summary>
    /// The first since the last change of configuration, which may have moved a session to another firm.
    /// </summary>
    public long FirstSinceReload { get; private set; }

    /// <summary>Some of today's have been dropped, or were in segments that have been archived.</summary>
    public bool LacksEarlier { get; private set; }

    public RefusalPlace this[long number] => _places[(int)(number - FirstNumber)];

    /// <summary>Whose a refusal is; or null if that is not known.</summary>
    /// <param name="firmNow">The firm that its session has now.</param>
    public ushort? FirmOf(long number, ushort firmNow) =>
        this[number].Firm ?? (number >= FirstSinceReload ? firmNow : null);

    public static int HashOf(ReadOnlySpan<byte> clOrdId)
    {
        var hash = new HashCode();
        hash.AddBytes(clOrdId);
        return hash.ToHashCode();
    }

    /// <returns>False if its time ran out first. The next call goes on from there.</returns>
    public bool ReadUpTo(long end, DateOnly today, IFolder folder, JournalReader reader)
    {
        var segments = NumberedFiles.Segments.PositionsIn(folder).FindAll(start => start < end);
        if (today != _date || _position < segments[0])
            SkipToDay(today, segments, reader);

        long started = Stopwatch.GetTimestamp();
        while (_position < end && Stopwatch.GetElapsedTime(started) < _maxReadingTime)
        {
            var frame = reader.Read(_position);
            Read(frame);
            _position = frame.End;
        }

        return _position >= end;
    }

    public void Dispose() => _places.Dispose();

    private void SkipToDay(DateOnly today, List<long> segments, JournalReader reader)
    {
        long midnightUs = RomeTime.ToUs(today);
        int last = segments.FindLastIndex(start =>
            Stamp.Of(Stamp.RecordAtStartOf(reader.Read(start))).MarketUs < midnightUs
        );
        long start = segments[Math.Max(last, 0)];
        _date = today;
        if (start <= _position)
            return;

        Drop(_places.Count);
        LacksEarlier = last < 0;
        _position = start;
    }

    private void Read(Frame frame)
    {
        var records = new RecordCursor(frame.Payload, _unpacker);
        while (records.MoveNext())
        {
            var record = records.Current;
            switch (record.Outcome)
            {
                case OutcomeKind.Execution when record.Execution.Type == ExecType.Rejected:
                    var reject = record.Execution;
                    int idHash = HashOf(record.Report.Id);
                    Add(
                        new(
                            frame.Position,
                            records.Offset,
                            reject.Instrument,
                            idHash,
                            reject.Session,
                            record.Report.FirmOfReject
                        )
                    );
                    break;
                case OutcomeKind.Refusal:
                    var refusal = new RefusalRecord(record.Body);
                    ushort session = refusal.Refusal.Session;
                    Add(
                        new(
                            frame.Position,
                            records.Offset,
                            Request.NoInstrument,
                            HashOf(refusal.Id),
                            session,
                            refusal.Firm
                        )
                    );
                    break;
                case OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited:
                    FirstSinceReload = NextNumber;
                    break;
                case OutcomeKind.DayStarted:
                    Drop(_places.Count);
                    LacksEarlier = false;
                    break;
            }
        }
    }

    private void Add(RefusalPlace place)
    {
        if (_places.Count == 2 * MaxKept)
        {
            Drop(MaxKept);
            LacksEarlier = true;
        }

        _places.Add(place);
    }

    private void Drop(int count)
    {
        _places.RemoveFirst(count);
        FirstNumber += count;
    }
}
