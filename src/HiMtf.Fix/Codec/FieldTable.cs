namespace HiMtf.Fix;

/// <summary>Where one field's value lies in its message.</summary>
internal readonly record struct Field(int Tag, ushort Start, ushort Length)
{
    public int End => Start + Length;
}

/// <summary>The fields of the message last parsed, in wire order and by tag.</summary>
internal sealed class FieldTable(int maxTag)
{
    // The shortest field is three bytes.
    public readonly Field[] Fields = new Field[(FixFramer.MaxFrameLength / 3) + 1];

    // Never cleared: an entry counts only if the field that it points to has that tag.
    private readonly ushort[] _indexByTag = new ushort[maxTag + 1];

    public int Count { get; set; }

    /// <summary>The position of the first field with this tag, or -1.</summary>
    public int IndexOf(int tag) => IndexOf(tag, Count);

    /// <summary>Stores a field, and indexes it unless its tag came before.</summary>
    public void Set(int index, Field field)
    {
        Fields[index] = field;
        if ((uint)field.Tag < (uint)_indexByTag.Length && IndexOf(field.Tag, index) < 0)
            _indexByTag[field.Tag] = (ushort)index;
    }

    private int IndexOf(int tag, int count)
    {
        if ((uint)tag >= (uint)_indexByTag.Length)
            return -1;
        int index = _indexByTag[tag];
        return index < count && Fields[index].Tag == tag ? index : -1;
    }
}
