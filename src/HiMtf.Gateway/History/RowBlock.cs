using System.Text;
using HiMtf.Gateway.Records;

namespace HiMtf.Gateway.History;

/// <summary>Rows of one export as they are stored: each line of CSV, after what the filters look at.</summary>
internal sealed class RowBlock : IDisposable
{
    private readonly RecordSheet _sheet = new(TextWriter.Null, header: null);
    private readonly MemoryStream _bytes = new();
    private readonly BinaryWriter _writer;

    public RowBlock() => _writer = new BinaryWriter(_bytes);

    public long Length => _bytes.Length;

    public long FirstUs { get; private set; } = long.MaxValue;

    public long LastUs { get; private set; } = long.MinValue;

    /// <summary>Writes the rows of a block that pass a filter.</summary>
    public static void Copy(MemoryStream block, ExportFilter filter, TextWriter output)
    {
        var reader = new BinaryReader(block);
        char[] line = [];
        while (block.Position < block.Length)
        {
            long timeUs = reader.ReadInt64();
            var row = new Subjects(
                timeUs,
                reader.ReadString(),
                reader.ReadString(),
                reader.ReadString(),
                reader.ReadString()
            );
            int length = reader.Read7BitEncodedInt();
            var bytes = block.GetBuffer().AsSpan((int)block.Position, length);
            block.Position += length;
            if (!filter.Allows(row))
                continue;
            if (length > line.Length)
                line = new char[2 * length];
            output.Write(line, 0, Encoding.UTF8.GetChars(bytes, line));
        }
    }

    public void Add(RecordRow row)
    {
        var subjects = row.Subjects;
        var line = _sheet.LineOf(row);
        (FirstUs, LastUs) = (Math.Min(FirstUs, subjects.TimeUs), Math.Max(LastUs, subjects.TimeUs));
        _writer.Write(subjects.TimeUs);
        _writer.Write(subjects.Isin);
        _writer.Write(subjects.Firm);
        _writer.Write(subjects.OtherFirm);
        _writer.Write(subjects.Prose);
        _writer.Write7BitEncodedInt(Encoding.UTF8.GetByteCount(line));
        _writer.Write(line);
    }

    /// <summary>Gives the rows so far, and starts again.</summary>
    public byte[] TakePacked()
    {
        byte[] packed = Packed.From(_bytes);
        _bytes.SetLength(0);
        (FirstUs, LastUs) = (long.MaxValue, long.MinValue);
        return packed;
    }

    public void Dispose() => _writer.Dispose();
}
