namespace HiMtf.Engine.Records;

/// <summary>Puts together the records that were written in parts.</summary>
internal sealed class RecordJoiner
{
    private List<byte>? _parts;

    /// <returns>False while the record is not yet whole.</returns>
    public bool TryJoin(in JournalRecord next, out JournalRecord whole)
    {
        whole = next;

        // A stamp can come between two parts, as each frame starts with one.
        bool isWhole = _parts is null && next.Kind != RecordKind.Part;
        if (isWhole || next.Kind == RecordKind.Stamp)
            return true;

        _parts ??= [];
        _parts.AddRange(next.Body);
        if (next.Kind == RecordKind.Part)
            return false;
        whole = new JournalRecord(next.Kind, _parts.ToArray());
        _parts = null;
        return true;
    }
}
