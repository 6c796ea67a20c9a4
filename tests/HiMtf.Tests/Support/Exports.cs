using HiMtf.Gateway.History;
using HiMtf.Gateway.Records;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>The exports of a folder in memory.</summary>
internal static class Exports
{
    public static IEnumerable<string> Names => RecordExport.Records;

    public static string TextOf(IFolder folder, string record, bool hasGap = false)
    {
        var export = new RecordExport(folder, RecordTable.Named(record), new ExportFilter());
        using var output = new StringWriter();
        export.Write(output);
        Assert.All(export.Faults, fault => Assert.True(hasGap && fault.Contains("has been archived"), fault));
        Assert.Empty(export.Warnings);
        return output.ToString();
    }

    /// <summary>Some columns of each row, with spaces between them.</summary>
    public static List<string> Rows(IFolder folder, string record, params string[] columns) =>
        Parse(TextOf(folder, record, hasGap: NumberedFiles.Segments.PositionsIn(folder)[0] > 0))
            .ConvertAll(row => string.Join(' ', columns.Select(column => row[column])));

    public static List<Dictionary<string, string>> Parse(string text)
    {
        using var reader = new StringReader(text);
        using var csv = new CsvHelper.CsvReader(reader, System.Globalization.CultureInfo.InvariantCulture);
        csv.Read();
        csv.ReadHeader();
        List<Dictionary<string, string>> rows = [];
        while (csv.Read())
            rows.Add(csv.HeaderRecord.ToDictionary(column => column, column => csv.GetField(column)));
        return rows;
    }
}
