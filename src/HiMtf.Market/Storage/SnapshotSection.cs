using System.Text;

namespace HiMtf.Market.Storage;

/// <summary>
/// One named part of a snapshot. New state gets a new section, which an older snapshot simply lacks. A name is stored,
/// and a released section's layout never changes.
/// </summary>
/// <param name="FirstFormat">The format that brought it.</param>
/// <param name="Load">It is told the snapshot's format.</param>
internal sealed record SnapshotSection(string Name, int FirstFormat, Action<Stream> Save, Action<Stream, int> Load)
{
    // Before this format the sections had no names, and came in the order of their list.
    private const int FirstFormatWithNames = 3;

    public static void SaveAll(Stream stream, IEnumerable<SnapshotSection> sections)
    {
        foreach (var section in sections)
        {
            WriteName(stream, section.Name);
            section.Save(stream);
        }

        WriteName(stream, "");
    }

    /// <param name="lastWanted">The name of a section after which to stop; or null to read them all.</param>
    /// <exception cref="InvalidDataException">The snapshot has a section that is not in the list.</exception>
    public static void LoadAll(Stream stream, int format, SnapshotSection[] sections, string? lastWanted = null)
    {
        var stored =
            format >= FirstFormatWithNames
                ? FindEach(stream, sections)
                : sections.Where(section => section.FirstFormat <= format);
        foreach (var section in stored)
        {
            section.Load(stream, format);
            if (section.Name == lastWanted)
                return;
        }
    }

    private static IEnumerable<SnapshotSection> FindEach(Stream stream, SnapshotSection[] sections)
    {
        while (ReadName(stream) is { Length: > 0 } name)
        {
            yield return Array.Find(sections, section => section.Name == name)
                ?? throw new InvalidDataException($"it has a section '{name}', which this release does not know");
        }
    }

    private static void WriteName(Stream stream, string name)
    {
        stream.Put((byte)name.Length);
        stream.Write(Encoding.ASCII.GetBytes(name));
    }

    private static string ReadName(Stream stream)
    {
        byte[] name = new byte[stream.Take<byte>()];
        stream.ReadExactly(name);
        return Encoding.ASCII.GetString(name);
    }
}
