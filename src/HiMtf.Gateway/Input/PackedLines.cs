using System.Collections;
using System.Text;

namespace HiMtf.Gateway.Input;

/// <summary>
/// The lines of a CSV file, each as one array. A string for each cell would take five times the memory.
/// </summary>
internal sealed class PackedLines(IEnumerable<Line> lines) : IReadOnlyList<Line>
{
    // A cell that has one is refused as it is read.
    private const char Separator = '\0';

    private readonly List<(int Number, byte[] Cells)> _lines =
    [
        .. lines.Select(line => (line.Number, Encoding.UTF8.GetBytes(string.Join(Separator, line.Cells)))),
    ];

    public int Count => _lines.Count;

    public Line this[int index] =>
        new(_lines[index].Number, Encoding.UTF8.GetString(_lines[index].Cells).Split(Separator));

    public IEnumerator<Line> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
