using HiMtf.Fix;

namespace HiMtf.Engine.Translation;

/// <summary>Walks over FIX fields that the venue has stored. They were valid, and none is a data field.</summary>
internal ref struct FieldCursor(ReadOnlySpan<byte> fields)
{
    private readonly ReadOnlySpan<byte> _fields = fields;
    private int _valueStart;

    public int Tag { get; private set; }

    /// <summary>Where the field starts. Past the last, it is the end of them all.</summary>
    public int Start { get; private set; }

    /// <summary>Where the next field starts.</summary>
    public int End { get; private set; }

    public readonly ReadOnlySpan<byte> Value => _fields[_valueStart..(End - 1)];

    /// <summary>The value of the first field with a tag. Empty if there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> fields, int tag)
    {
        var cursor = new FieldCursor(fields);
        return cursor.MoveTo(tag) ? cursor.Value : default;
    }

    /// <summary>Moves to the next field with this tag, or past the last field if there is none.</summary>
    public bool MoveTo(int tag)
    {
        while (MoveNext())
        {
            if (Tag == tag)
                return true;
        }

        return false;
    }

    /// <summary>Moves to the next field with none of these tags, or past the last field.</summary>
    public void MovePast(scoped ReadOnlySpan<int> tags)
    {
        while (MoveNext())
        {
            if (!tags.Contains(Tag))
                return;
        }
    }

    public bool MoveNext()
    {
        Start = End;
        Tag = 0;
        if (Start == _fields.Length)
            return false;

        int at = Start;
        while (_fields[at] != '=')
        {
            Tag = (Tag * 10) + (_fields[at] - '0');
            at++;
        }

        _valueStart = at + 1;
        End = _valueStart + _fields[_valueStart..].IndexOf(FixFramer.Soh) + 1;
        return true;
    }
}
