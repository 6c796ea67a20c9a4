using System.IO.Compression;
using ClosedXML.Excel;

namespace HiMtf.Gateway.Input;

/// <summary>Reads the table in an .xlsx workbook.</summary>
internal static class Workbook
{
    public const int MaxUnpackedBytes = 64 << 20;

    // One cell far to the right makes every row that long.
    private const int MaxColumns = 256;
    private const int MaxCells = 5_000_000;

    // In points and in characters. Nothing can be read in less.
    private const double MinRowHeight = 3;
    private const double MinColumnWidth = 0.1;

    private static readonly Comparer<Line> _byNumber = Comparer<Line>.Create((one, other) => one.Number - other.Number);

    /// <summary>Of any kind, whether it can be read or not.</summary>
    public static bool IsOne(Stream file) => StartsWith(file, "PK\u0003\u0004"u8) || IsOldOrLocked(file);

    /// <summary>The first visible sheet that names the most known columns.</summary>
    /// <exception cref="InputException">It is too large, damaged, or no workbook.</exception>
    public static Grid Read(string path, Stream file, Columns columns, Faults faults)
    {
        if (IsOldOrLocked(file))
            throw new InputException(
                $"{path}: this is an .xls workbook, or has a password; save it as .xlsx, with none"
            );

        List<(string Name, bool IsVisible, Grid Grid)> sheets;
        try
        {
            CheckPackage(path, file);
            using var plain = IsoDateCells.AsText(file);
            using var workbook = new XLWorkbook(plain);
            sheets = [.. workbook.Worksheets.Select(sheet => (sheet.Name, IsVisible(sheet), GridOf(sheet, path)))];
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // The library has no one type for a file that it cannot read.
            throw new InputException($"{path}: the workbook cannot be read; save it again, or as CSV. {e.Message}");
        }

        var visible = sheets.FindAll(sheet => sheet.IsVisible);
        if (visible.Count == 0)
            throw new InputException($"{path}: the workbook has no visible sheet");

        var chosen = visible.MaxBy(sheet => sheet.Grid.CountKnown(columns));
        foreach (var other in sheets.Where(sheet => sheet != chosen && sheet.Grid.Lines.Count > 0))
            faults.Warn(path, $"the sheet '{other.Name}' is left out; only '{chosen.Name}' is read");
        return chosen.Grid;
    }

    private static bool IsOldOrLocked(Stream file) => StartsWith(file, [0xD0, 0xCF, 0x11, 0xE0]);

    private static bool StartsWith(Stream file, ReadOnlySpan<byte> signature)
    {
        Span<byte> start = stackalloc byte[signature.Length];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return start.SequenceEqual(signature);
    }

    // The sizes that an archive states may be false, so each part is unpacked and counted.
    private static void CheckPackage(string path, Stream file)
    {
        using var package = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (package.GetEntry("[Content_Types].xml") is null)
            throw new InputException($"{path}: this is an archive or an .ods file; save it as .xlsx or as CSV");

        byte[] buffer = new byte[1 << 16];
        long unpackedBytes = 0;
        foreach (var part in package.Entries)
        {
            using var content = part.Open();
            while (unpackedBytes <= MaxUnpackedBytes && content.Read(buffer) is > 0 and var count)
                unpackedBytes += count;
        }

        if (unpackedBytes > MaxUnpackedBytes)
            throw new InputException($"{path}: unpacked, the workbook is over the limit of 64 MiB; save it as CSV");
    }

    private static bool IsVisible(IXLWorksheet sheet) => sheet.Visibility == XLWorksheetVisibility.Visible;

    private static Grid GridOf(IXLWorksheet sheet, string path)
    {
        var cells = sheet.CellsUsed(XLCellsUsedOptions.Contents).ToList();
        int width = cells.Select(cell => cell.Address.ColumnNumber).DefaultIfEmpty().Max();
        if (width > MaxColumns)
            throw new InputException($"{path}: the sheet '{sheet.Name}' is past the limit of {MaxColumns} columns");

        var rows = cells.GroupBy(cell => cell.Address.RowNumber).OrderBy(row => row.Key).ToList();
        if ((long)rows.Count * width > MaxCells)
            throw new InputException(
                $"{path}: the sheet '{sheet.Name}' spans more than {MaxCells} cells; save it as CSV"
            );
        List<Line> lines = [.. rows.Select(row => LineOf(sheet.Row(row.Key), row, width))];

        foreach (var range in sheet.MergedRanges.Select(range => range.RangeAddress).Where(range => range.RowSpan > 1))
            FillDown(lines, range);

        var hidden = sheet
            .ColumnsUsed()
            .Where(column => column.IsHidden || column.Width < MinColumnWidth)
            .Select(column => column.ColumnNumber() - 1);
        return new Grid(Delimiter: "", lines)
        {
            HiddenColumns = [.. hidden],
            CountsFrom1904 = sheet.Workbook.Use1904DateSystem,
        };
    }

    // A merged cell shows its value in every row that it spans, and holds it only in the first.
    private static void FillDown(List<Line> lines, IXLRangeAddress range)
    {
        int index = range.FirstAddress.ColumnNumber - 1;
        int first = lines.BinarySearch(new Line(range.FirstAddress.RowNumber, []), _byNumber);
        if (first < 0 || index >= lines[first].Cells.Length)
            return;

        foreach (var line in lines.Skip(first + 1).TakeWhile(line => line.Number <= range.LastAddress.RowNumber))
            (line.Cells[index], line.Numbers[index]) = (lines[first].Cells[index], lines[first].Numbers[index]);
    }

    private static Line LineOf(IXLRow row, IEnumerable<IXLCell> cells, int width)
    {
        var line = new Line(row.RowNumber(), [.. Enumerable.Repeat("", width)])
        {
            Numbers = new CellNumber?[width],
            IsHidden = row.IsHidden || row.Height < MinRowHeight,
            IsStruckThrough = cells.All(cell => cell.Style.Font.Strikethrough),
        };
        foreach (var cell in cells)
        {
            int index = cell.Address.ColumnNumber - 1;
            (line.Cells[index], line.Numbers[index]) = WorkbookCell.Read(cell);
        }

        return line;
    }
}
