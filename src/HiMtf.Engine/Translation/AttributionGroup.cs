using HiMtf.Fix;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Translation;

/// <summary>A repeating group within an <see cref="Attribution"/>: the parties, or the order attributes.</summary>
/// <param name="CountTag">Its NumInGroup field.</param>
/// <param name="KeyTag">A later request's entries take the place of those with the same value here.</param>
/// <param name="Members">The first starts each entry.</param>
internal sealed record AttributionGroup(int CountTag, int KeyTag, int[] Members)
{
    private static readonly FixDictionary _dictionary = FixDictionary.Venue;

    /// <summary>The message must have the group.</summary>
    public void Copy(in FixMessage message, ref FieldWriter fields)
    {
        int countIndex = message.IndexOf(CountTag);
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

    public void Merge(scoped ReadOnlySpan<byte> kept, scoped ReadOnlySpan<byte> given, ref FieldWriter fields)
    {
        var keptEntries = EntriesIn(kept);
        var givenEntries = EntriesIn(given);
        int count = CountEntries(keptEntries, givenEntries) + CountEntries(givenEntries, replacements: default);
        if (count == 0)
            return;

        fields.Add(CountTag, count);
        while (!keptEntries.IsEmpty)
        {
            var entry = TakeEntry(ref keptEntries);
            if (!IsReplaced(entry, givenEntries))
                fields.AddFields(entry);
        }

        fields.AddFields(givenEntries);
    }

    /// <summary>Counts the entries that none of the replacements takes the place of.</summary>
    private int CountEntries(scoped ReadOnlySpan<byte> entries, scoped ReadOnlySpan<byte> replacements)
    {
        int count = 0;
        while (!entries.IsEmpty)
        {
            if (!IsReplaced(TakeEntry(ref entries), replacements))
                count++;
        }

        return count;
    }

    // A member's engine would refuse a report that repeated an unknown tag or role.
    private void CopyKnown(in FixMessage message, int first, ref FieldWriter fields)
    {
        int count = CountKnownEntries(message, first);
        if (count > 0)
            fields.Add(CountTag, count);

        int start = first;
        while (SkipToEntry(message, ref start))
        {
            int end = EndOfEntry(message, start);
            if (HasKnownKey(message, start, end))
                CopyKnownFields(message, start, end, ref fields);
            start = end;
        }
    }

    private static void CopyKnownFields(in FixMessage message, int start, int end, ref FieldWriter fields)
    {
        for (int i = start; i < end; i++)
        {
            if (_dictionary.Knows(message.TagAt(i)))
                fields.AddFields(message.Slice(i, 1));
        }
    }

    private int CountKnownEntries(in FixMessage message, int first)
    {
        int count = 0;
        int start = first;
        while (SkipToEntry(message, ref start))
        {
            int end = EndOfEntry(message, start);
            if (HasKnownKey(message, start, end))
                count++;
            start = end;
        }

        return count;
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

    private bool HasKnownKey(in FixMessage message, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            if (message.TagAt(i) == KeyTag)
                return _dictionary.Fields[KeyTag]!.Allows(message.ValueAt(i));
        }

        return true;
    }

    private ReadOnlySpan<byte> EntriesIn(ReadOnlySpan<byte> attribution)
    {
        var cursor = new FieldCursor(attribution);
        cursor.MoveTo(CountTag);
        int start = cursor.End;
        cursor.MovePast(Members);
        return attribution[start..cursor.Start];
    }

    private ReadOnlySpan<byte> TakeEntry(scoped ref ReadOnlySpan<byte> entries)
    {
        var cursor = new FieldCursor(entries);
        cursor.MoveNext();
        cursor.MoveTo(Members[0]);

        var entry = entries[..cursor.Start];
        entries = entries[cursor.Start..];
        return entry;
    }

    private bool IsReplaced(scoped ReadOnlySpan<byte> entry, scoped ReadOnlySpan<byte> givenEntries)
    {
        if (givenEntries.IsEmpty)
            return false;

        var key = KeyOf(entry);
        while (!givenEntries.IsEmpty)
        {
            if (KeyOf(TakeEntry(ref givenEntries)).SequenceEqual(key))
                return true;
        }

        return false;
    }

    // A FIX integer may have leading zeros.
    private ReadOnlySpan<byte> KeyOf(ReadOnlySpan<byte> entry) => FieldCursor.Find(entry, KeyTag).TrimStart((byte)'0');
}
