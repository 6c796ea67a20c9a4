using HiMtf.Fix.Parsing;

namespace HiMtf.Fix;

/// <summary>The entries of a repeating group, for <c>foreach</c>. It is good for as long as its message is.</summary>
public ref struct FixGroup
{
    private readonly FixMessage _message;
    private readonly GroupLayout _layout;
    private readonly int _end;
    private int _nextStart;

    /// <param name="layout">Null if the dictionary has no such group here.</param>
    /// <param name="countIndex">The position of the field that counts the entries; negative if there is none.</param>
    internal FixGroup(FixMessage message, int countTag, GroupLayout? layout, int countIndex)
    {
        _message = message;
        _layout = layout ?? throw new ArgumentException($"Tag {countTag} counts no group here.", nameof(countTag));
        if (countIndex < 0)
            return;

        _nextStart = countIndex + 1;
        _end = _nextStart;
        while (_end < message.FieldCount && message.TagAt(_end) == layout.Tags[0])
        {
            _end = EndOfEntry(_end);
            Count++;
        }

        long stated = new FixValue(countTag, message.ValueAt(countIndex)).ToInt64();
        if (stated != Count)
            throw new FormatException($"Group {countTag} says that it has {stated} entries, and has {Count}.");
    }

    /// <summary>The number of entries.</summary>
    public int Count { get; }

    /// <summary>The entry that <see cref="MoveNext"/> has reached.</summary>
    public FixEntry Current { get; private set; }

    /// <summary>For <c>foreach</c>.</summary>
    public readonly FixGroup GetEnumerator() => this;

    /// <summary>Goes on to the next entry.</summary>
    /// <returns>False after the last.</returns>
    public bool MoveNext()
    {
        if (_nextStart >= _end)
            return false;

        int start = _nextStart;
        _nextStart = EndOfEntry(start);
        Current = new FixEntry(_message, _layout, start, _nextStart);
        return true;
    }

    private readonly int EndOfEntry(int start)
    {
        int end = start + 1;
        while (end < _message.FieldCount && Continues(_message.TagAt(end)))
            end++;
        return end;
    }

    private readonly bool Continues(int tag) => tag != _layout.Tags[0] && _layout.Encloses(tag);
}

/// <summary>One entry of a repeating group.</summary>
public readonly ref struct FixEntry
{
    private readonly FixMessage _message;
    private readonly GroupLayout _layout;
    private readonly int _start;
    private readonly int _end;

    internal FixEntry(FixMessage message, GroupLayout layout, int start, int end)
    {
        _message = message;
        _layout = layout;
        _start = start;
        _end = end;
    }

    /// <summary>This entry's first field with this tag. It may be absent.</summary>
    public FixValue Get(int tag)
    {
        int index = _message.IndexOf(tag, _start, _end);
        return new FixValue(tag, index < 0 ? default : _message.ValueAt(index));
    }

    /// <summary>A group inside this entry, as <see cref="FixMessage.GetGroup"/> gives one of the message's.</summary>
    public FixGroup GetGroup(int countTag)
    {
        int countIndex = _message.IndexOf(countTag, _start, _end);
        int place = _layout.Tags.IndexOf(countTag);
        return new FixGroup(_message, countTag, place < 0 ? null : _layout.Members[place].Group, countIndex);
    }
}
