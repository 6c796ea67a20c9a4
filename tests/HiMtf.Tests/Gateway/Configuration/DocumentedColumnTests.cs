using System.Text.Json;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>Holds the manual, and the names in a reload's changes, to the columns that each file declares.</summary>
public partial class DocumentedColumnTests
{
    private const string Configuration = "docs/configuration.md";
    private const string OrderFiles = "docs/order-files.md";

    private static readonly Dictionary<string, Columns> _byFile = new()
    {
        ["instruments.csv"] = ListingFiles.InstrumentColumns,
        ["bands.csv"] = ListingFiles.BandColumns,
        ["sessions.csv"] = SessionColumns.Table,
        ["risk-limits.csv"] = RiskLimitFile.Columns,
        ["holidays.csv"] = Setup.HolidayColumns,
        ["operators.csv"] = Operator.Columns,
    };

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Repository.PathOf("config"), "*.csv").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Files))]
    public void The_manual_lists_a_file_s_columns_with_the_required_in_bold(string file) =>
        AssertListed(_byFile[file], RowsOf(Configuration, file, "Column"));

    [Fact]
    public void The_manual_lists_an_order_file_s_columns_with_headings_that_are_read_as_them()
    {
        var rows = RowsOf(OrderFiles, "Columns", "Column");

        AssertListed(OrderFile.Columns, rows);
        foreach (string[] row in rows)
        {
            string column = NamesIn(row[0]).Single();
            Assert.All(NamesIn(row[1]), heading => Assert.Equal(0, Headed(heading, OrderFile.Columns).IndexOf(column)));
        }
    }

    [Fact]
    public void The_manual_lists_every_rule_table_s_columns()
    {
        // What follows a full stop is about the cells.
        var listed = RowsOf(Configuration, "Rule tables", "File")
            .Select(row => $"{NamesIn(row[0]).Single()}: from {string.Join(' ', NamesIn(row[1].Split(". ")[0]))}");
        var declared = RuleColumns.ByTable.Select(table =>
            $"{table.Key}.csv: {string.Join(' ', table.Value.Required.Select(column => column.Name))}"
        );

        Assert.Equal(declared.Order(), listed.Order());
    }

    [Fact]
    public void The_manual_s_Italian_headings_are_read()
    {
        foreach (string[] row in RowsOf(Configuration, "Tables", "File"))
        {
            var columns = _byFile[NamesIn(row[0]).Single()];
            Assert.All(NamesIn(row[1]), heading => Assert.True(Headed(heading, columns).IsRead(0)));
        }
    }

    [Fact]
    public void A_listing_s_properties_have_the_names_of_its_columns()
    {
        var properties = typeof(Listing).GetProperties().Select(property => property.Name);
        var ofCells = properties.Except([nameof(Listing.Bands), nameof(Listing.Class)]);

        Assert.Equal(
            ListingFiles.InstrumentColumns.All.Select(column => column.Name).Order(),
            ofCells.Select(JsonNamingPolicy.SnakeCaseLower.ConvertName).Order()
        );
    }

    private static void AssertListed(Columns columns, List<string[]> rows)
    {
        var required = columns.Required.Select(column => $"**`{column.Name}`**");
        var optional = columns.Optional.Select(column => $"`{column.Name}`");
        Assert.Equal(required.Concat(optional).Order(), rows.SelectMany(row => row[0].Split(", ")).Order());
    }

    private static Header Headed(string heading, Columns columns) => new(new Line(1, [heading]), columns);

    /// <summary>The cells of a section's tables that have this first heading.</summary>
    private static List<string[]> RowsOf(string page, string section, string firstHeading)
    {
        string text = File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");
        string body = Regex.Match(text, $@"\n#+ {Regex.Escape(section)}\n(.*?)\n#+ ", RegexOptions.Singleline).Value;
        var tables = body.Split("\n\n").Where(part => part.StartsWith($"| {firstHeading} |", StringComparison.Ordinal));
        var rows = tables.SelectMany(table => table.Split('\n').Skip(2)).ToList();
        Assert.NotEmpty(rows);
        return rows.ConvertAll(row => row.Split('|', StringSplitOptions.TrimEntries)[1..]);
    }

    private static IEnumerable<string> NamesIn(string cell) =>
        Code().Matches(cell).Select(code => code.Groups[1].Value);

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Code();
}
