using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Parsing;

/// <summary>Where one field's value lies in its message.</summary>
internal readonly record struct Field(int Tag, ushort Start, ushort Length)
{
    public int End => Start + Length;
}

/// <summary>The fields of the message last parsed, in wire order and by tag.</summary>
internal sealed class FieldTable(FixDictionary dictionary)
{
    // The shortest field is three bytes.
    private const int MaxFields = (FixFramer.MaxFrameLength / 3) + 1;

    public readonly Field[] Fields = new Field[MaxFields];

    /// <summary>
    /// The position of the first field with each tag, plus <see cref="Base"/>. That rises for each message, so what
    /// earlier ones left here is below it and needs no clearing.
    /// </summary>
    public readonly int[] PlaceByTag = new int[dictionary.MaxTag + 1];

    public FixDictionary Dictionary => dictionary;

    public int Base { get; private set; }

    public int Count { get; set; }

    /// <summary>Whether any tag comes more than once.</summary>
    public bool HasRepeats { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        Count = 0;
        HasRepeats = false;
        if (Base > int.MaxValue - (2 * MaxFields))
        {
            Array.Clear(PlaceByTag);
            Base = 0;
        }

        Base += MaxFields;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Field field)
    {
        if (IndexOf(field.Tag) >= 0)
            HasRepeats = true;
        else if ((uint)field.Tag < (uint)PlaceByTag.Length)
            PlaceByTag[field.Tag] = Base + Count;
        Fields[Count++] = field;
    }

    /// <summary>The position of the first field with this tag; negative if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int tag)
    {
        int[] places = PlaceByTag;
        return (uint)tag < (uint)places.Length ? places[tag] - Base : -1;
    }

    /// <summary>As <see cref="IndexOf"/>, and finds a tag beyond the dictionary's too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOfAny(int tag) => (uint)tag < (uint)PlaceByTag.Length ? IndexOf(tag) : Search(tag, 0, Count);

    /// <summary>The position of the first field with this tag in a run of fields; negative if there is none.</summary>
    public int Search(int tag, int start, int end)
    {
        for (int index = start; index < end; index++)
        {
            if (Fields[index].Tag == tag)
                return index;
        }

        return -1;
    }
}
