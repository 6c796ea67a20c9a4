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

    // Beyond every tag of the dictionaries. It is a constant, so that looking up a known tag needs no check.
    private const int IndexedTags = 4096;

    private readonly Field[] _fields = new Field[MaxFields];

    // The position of the first field with each tag, plus a base. That keeps rising, so what earlier messages left
    // here is below it and needs no clearing.
    private Places _placeByTag;

    // The shape whose tags those are, if the last message had a known one.
    private Shape? _indexed;
    private int _base;

    public FixDictionary Dictionary => dictionary;

    public int Count { get; private set; }

    /// <summary>It changes with each message.</summary>
    public int Generation { get; private set; }

    public ReadOnlySpan<Field> All => _fields.AsSpan(0, Count);

    public Field this[int index] => _fields[index];

    public void Clear()
    {
        Overwrite(0);
        _indexed = null;
        ClearIndex();
    }

    public void Add(Field field)
    {
        _fields[Count] = field;
        Index(Count++);
    }

    /// <summary>Room for a message's fields. Call <see cref="IndexAs"/> when they are there.</summary>
    public Span<Field> Overwrite(int count)
    {
        Generation++;
        Count = count;
        return _fields.AsSpan(0, count);
    }

    public void IndexAs(Shape shape)
    {
        if (shape == _indexed)
            return;
        _indexed = shape;
        ClearIndex();
        for (int index = 0; index < Count; index++)
            Index(index);
    }

    /// <summary>The position of the first field with this tag; negative if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int tag) => (uint)tag < IndexedTags ? _placeByTag[tag] - _base : Search(tag, 0, Count);

    /// <summary>The position of the first field with this tag in a run of fields; negative if there is none.</summary>
    public int Search(int tag, int start, int end)
    {
        for (int index = start; index < end; index++)
        {
            if (_fields[index].Tag == tag)
                return index;
        }

        return -1;
    }

    private void ClearIndex()
    {
        if (_base > int.MaxValue - (2 * MaxFields))
        {
            _placeByTag = default;
            _base = 0;
        }

        _base += MaxFields;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Index(int index)
    {
        int tag = _fields[index].Tag;
        if ((uint)tag < IndexedTags && _placeByTag[tag] < _base)
            _placeByTag[tag] = _base + index;
    }

    [InlineArray(IndexedTags)]
    private struct Places
    {
        private int _first;
    }
}
