using HiMtf.Fix;

namespace HiMtf.Engine.Translation;

/// <summary>A repeating group within an <see cref="Attribution"/>: the parties, or the order attributes.</summary>
/// <param name="CountTag">Its NumInGroup field.</param>
/// <param name="KeyTag">A later request's entries take the place of those with the same value here.</param>
/// <param name="Members">The first starts each entry.</param>
internal sealed record AttributionGroup(int CountTag, int KeyTag, int[] Members)
{
    private static readonly FixDictionary _dictionary = FixDictionary.Venue;

    public void Copy(in FixMessage message, ref FixWriter fields)
    {
        int countIndex = message.IndexOf(CountTag);
        if (countIndex < 0)
            return;
        if (!message.IsStrictlyValid)
        {
            CopyKnown(message, countIndex + 1, ref fields);
            return;
        }

        int length = 1;
        while (Members.Contains(message.TagAt(countIndex + length)))
            length++;
        if (length > 1)
            fields.AddFields(message.Slice(countIndex, length));
    }

    public void Merge(scoped ReadOnlySpan<byte> kept, scoped ReadOnlySpan<byte> given, ref FixWriter fields)
    {
        var keptEntries = EntriesIn(kept);
        var givenEntries = EntriesIn(given);
        int count = 0;
        for (var rest = givenEntries; !rest.IsEmpty; count++)
            TakeEntry(ref rest);
        for (var rest = keptEntries; !rest.IsEmpty; )
            count += IsReplaced(TakeEntry(ref rest), givenEntries) ? 0 : 1;
        if (count == 0)
            return;

        fields.Add(CountTag, count);
        for (var rest = keptEntries; !rest.IsEmpty; )
        {
            var entry = TakeEntry(ref rest);
            if (!IsReplaced(entry, givenEntries))
                fields.AddFields(entry);
        }

        fields.AddFields(givenEntries);
    }

    // A member's engine would refuse a report that repeated an unknown tag or role.
    private void CopyKnown(in FixMessage message, int first, ref FixWriter fields)
    {
        int count = 0;
        for (int start = first; SkipToEntry(message, ref start); start = EndOfEntry(message, start))
            count += HasKnownKey(message, start) ? 1 : 0;
        if (count > 0)
            fields.Add(CountTag, count);

        for (int start = first; SkipToEntry(message, ref start); start = EndOfEntry(message, start))
        {
            int end = HasKnownKey(message, start) ? EndOfEntry(message, start) : start;
            for (int i = start; i < end; i++)
            {
                if (_dictionary.Knows(message.TagAt(i)))
                    fields.AddFields(message.Slice(i, 1));
            }
        }
    }

    private bool SkipToEntry(in FixMessage message, ref int index)
    {
        while (!_dictionary.Knows(message.TagAt(index)))
            index++;
        return message.TagAt(index) == Members[0];
    }

    private int EndOfEntry(in FixMessage message, int start)
    {
        int end = start + 1;
        while (!_dictionary.Knows(message.TagAt(end)) || Members.AsSpan(1).Contains(message.TagAt(end)))
            end++;
        return end;
    }

    private bool HasKnownKey(in FixMessage message, int start)
    {
        for (int i = start, end = EndOfEntry(message, start); i < end; i++)
        {
            if (message.TagAt(i) == KeyTag)
                return _dictionary.Fields[KeyTag]!.Allows(message.ValueAt(i));
        }

        return true;
    }

    private ReadOnlySpan<byte> EntriesIn(ReadOnlySpan<byte> attribution)
    {
        var cursor = new FieldCursor(attribution);
        while (cursor.MoveNext() && cursor.Tag != CountTag) { }

        int start = cursor.End;
        while (cursor.MoveNext() && Members.Contains(cursor.Tag)) { }

        return attribution[start..cursor.Start];
    }

    private ReadOnlySpan<byte> TakeEntry(scoped ref ReadOnlySpan<byte> entries)
    {
        var cursor = new FieldCursor(entries);
        cursor.MoveNext();
        while (cursor.MoveNext() && cursor.Tag != Members[0]) { }

        var entry = entries[..cursor.Start];
        entries = entries[cursor.Start..];
        return entry;
    }

    private bool IsReplaced(scoped ReadOnlySpan<byte> entry, scoped ReadOnlySpan<byte> givenEntries)
    {
        var key = FieldCursor.Find(entry, KeyTag).TrimStart((byte)'0');
        while (!givenEntries.IsEmpty)
        {
            if (FieldCursor.Find(TakeEntry(ref givenEntries), KeyTag).TrimStart((byte)'0').SequenceEqual(key))
                return true;
        }

        return false;
    }
}
