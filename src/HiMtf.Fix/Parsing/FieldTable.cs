using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Parsing;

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
    public readonly ushort[] IndexByTag = new ushort[maxTag + 1];

    public int Count { get; set; }

    /// <summary>Whether any tag comes more than once.</summary>
    public bool HasRepeats { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFirstAt(ReadOnlySpan<Field> fields, int count, int index, int tag) =>
        index < count && fields[index].Tag == tag;

    public void Clear()
    {
        Count = 0;
        HasRepeats = false;
    }

    public void Add(Field field)
    {
        if (IndexOf(field.Tag) >= 0)
            HasRepeats = true;
        else if ((uint)field.Tag < (uint)IndexByTag.Length)
            IndexByTag[field.Tag] = (ushort)Count;
        Fields[Count++] = field;
    }

    /// <summary>The position of the first field with this tag, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int tag)
    {
        if ((uint)tag >= (uint)IndexByTag.Length)
            return -1;
        int index = IndexByTag[tag];
        return IsFirstAt(Fields, Count, index, tag) ? index : -1;
    }
}
