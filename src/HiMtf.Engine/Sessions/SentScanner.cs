using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>Finds one session's messages in a frame of the journal.</summary>
internal ref struct SentScanner(Frame frame, ushort session, RecordUnpacker? unpacker = null)
{
    private RecordCursor _cursor = new(frame.Payload, unpacker);
    private JournalRecord _subject;
    private long _realUs;

    public Outgoing Current { get; private set; }

    /// <summary>Where the current message's last record ends.</summary>
    public readonly int Offset => _cursor.Offset;

    public bool MoveNext()
    {
        while (_cursor.MoveNext())
        {
            var record = _cursor.Current;
            if (record.Kind == RecordKind.Stamp)
            {
                _realUs = Stamp.Of(record).RealUs;
            }
            else if (record.Kind != RecordKind.Sent)
            {
                _subject = record;
            }
            else if (record.As<Sent>().Session == session)
            {
                Current = new Outgoing(_subject, record, _realUs);
                return true;
            }
        }

        return false;
    }
}
