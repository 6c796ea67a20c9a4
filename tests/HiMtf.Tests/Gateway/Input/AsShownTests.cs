using System.IO.Compression;
using System.Text.RegularExpressions;
using ClosedXML.Excel;

namespace HiMtf.Tests;

/// <summary>A workbook is read as its sheet shows it, be it of orders or of the configuration.</summary>
public sealed class AsShownTests : IDisposable
{
    private const string SheetPart = "xl/worksheets/sheet1.xml";
    private const string BookPart = "xl/workbook.xml";

    private readonly TempFolder _folder = new();

    private string Orders => _folder["orders.xlsx"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(17, "\"C-\"00", "C-17")]
    [InlineData(17, "\\D000", "D017")]
    [InlineData(12345, "000\\-000", "012-345")]
    [InlineData("Forli\u0300", "General", "Forlì")]
    [InlineData("17", "\"C-\"@", "C-17")]
    public async Task A_name_has_what_its_format_adds(object held, string format, string shown)
    {
        Save(sheet =>
            sheet.Cell("F2").SetValue(XLCellValue.FromObject(held, null)).Style.NumberFormat.SetFormat(format)
        );

        Assert.Equal(shown, (await ReadAsync())["account"]);
    }

    [Fact]
    public async Task A_formula_s_error_is_no_account()
    {
        Save(sheet => sheet.Cell("F2").SetValue(1));
        SetCell("F2", "t=\"e\"><x:f>NA()</x:f><x:v>#N/A</x:v>");

        await AssertRefusedAsync("(account): '#N/A' is a formula's error");
    }

    [Fact]
    public async Task A_result_that_awaits_recalculation_is_not_believed()
    {
        Save(sheet =>
        {
            sheet.Cell("F2").SetValue(1);
            sheet.Workbook.FullCalculationOnLoad = true;
        });
        SetCell("F2", "><x:f>10+7</x:f><x:v>0</x:v>");

        await AssertRefusedAsync("open the workbook in a spreadsheet, and save it");
    }

    [Theory]
    [InlineData("2026-10-30T11:01:02.00000024400651375", false, "2026-10-30 11:01:02")]
    [InlineData("2026-10-30T11:01:59.99999999999999", false, "2026-10-30 11:02:00")]
    [InlineData("2026-10-30", true, "2026-10-30")]
    public async Task A_strict_workbook_s_date_is_read_as_written(string iso, bool is1904, string expiry)
    {
        Save(sheet =>
        {
            sheet.Cell("G2").SetValue("gtd");
            sheet.Cell("H2").SetValue(DateTime.UnixEpoch);
            sheet.Workbook.Use1904DateSystem = is1904;
        });
        SetCell("H2", $"s=\"1\" t=\"d\"><x:v>{iso}</x:v>");
        foreach (string part in new[] { SheetPart, BookPart, "xl/styles.xml", "xl/sharedStrings.xml" })
            Edit(part, "schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main");
        foreach (string part in new[] { BookPart, "_rels/.rels", "xl/_rels/workbook.xml.rels" })
            Edit(part, "schemas.openxmlformats.org/officeDocument/2006/rel", "purl.oclc.org/ooxml/officeDocument/rel");

        Assert.Equal(expiry, (await ReadAsync())["expiry"]);
    }

    [Fact]
    public async Task A_row_with_no_height_is_a_hidden_row()
    {
        Save(_ => { });
        Edit(SheetPart, "<x:row r=\"2\"", "$0 ht=\"0\" customHeight=\"1\"");

        await AssertRefusedAsync("line 2: this row is hidden");
    }

    [Fact]
    public async Task An_order_that_is_struck_through_is_a_fault()
    {
        Save(sheet => sheet.Range("A2:E2").Style.Font.SetStrikethrough());

        await AssertRefusedAsync("line 2: this row is struck through");
    }

    [Fact]
    public async Task Validate_treats_a_table_s_workbook_alike()
    {
        string config = Sample.Venue.WriteTo(_folder);
        File.Delete(Path.Combine(config, "risk-limits.csv"));
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        sheet.Cell("A1").InsertData(new object[][] { ["firm", "account", "max_order_quantity"], ["BANK1", "", 5] });
        sheet.Cell("B2").SetValue(XLError.NoValueAvailable);
        sheet.Row(2).Hide();
        workbook.SaveAs(Path.Combine(config, "risk-limits.xlsx"));

        var (exitCode, output, error) = await GatewayProcess.RunAsync("validate", config);

        Assert.NotEqual(0, exitCode);
        (output + error).Says("(account): '#N/A' is a formula's error", "line 2: this row is hidden");
    }

    [Fact]
    public async Task A_column_is_suggested_only_when_it_is_near()
    {
        string config = Sample.Venue.WriteTo(_folder);
        await File.WriteAllTextAsync(Path.Combine(config, "instruments.csv"), "isin,maturity,refrence_price");

        var (_, output, error) = await GatewayProcess.RunAsync("validate", config);

        (output + error).Says("(maturity): there is no such column; a column is isin", "nearest is reference_price");
    }

    private async Task<Dictionary<string, string>> ReadAsync()
    {
        var (exitCode, output, error) = await CheckAsync();
        Assert.True(exitCode < 2, error);
        return Assert.Single(Exports.Parse(output));
    }

    private async Task AssertRefusedAsync(string cause)
    {
        var (exitCode, output, error) = await CheckAsync();
        Assert.Equal((2, ""), (exitCode, output));
        error.Says(cause);
    }

    private Task<(int ExitCode, string Output, string Error)> CheckAsync() =>
        GatewayProcess.RunAsync("check", Orders, "--show", "--market-time", Wednesday);

    private void Save(Action<IXLWorksheet> edit)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        string[] header = ["id", "isin", "side", "quantity", "price", "account", "validity", "expiry"];
        sheet.Cell("A1").InsertData(new object[][] { [.. header], ["A1", Protected, "buy", 100, 100] });
        edit(sheet);
        workbook.SaveAs(Orders);
    }

    // As other programs than ClosedXML write it.
    private void SetCell(string address, string rest) =>
        Edit(SheetPart, $"<x:c r=\"{address}\".*?</x:c>", $"<x:c r=\"{address}\" {rest}</x:c>");

    private void Edit(string part, string pattern, string replacement)
    {
        using var package = ZipFile.Open(Orders, ZipArchiveMode.Update);
        using var content = package.GetEntry(part).Open();
        using var reader = new StreamReader(content);
        string text = reader.ReadToEnd();
        Assert.Matches(pattern, text);
        content.SetLength(0);
        content.Write(System.Text.Encoding.UTF8.GetBytes(Regex.Replace(text, pattern, replacement)));
    }
}
