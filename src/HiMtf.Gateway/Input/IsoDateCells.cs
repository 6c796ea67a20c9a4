using System.Globalization;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;

namespace HiMtf.Gateway.Input;

/// <summary>
/// A strict workbook holds its dates as ISO text. ClosedXML refuses those with many decimals, and moves the rest by
/// four years in a workbook of the 1904 system. So it is given them as plain text.
/// </summary>
internal static class IsoDateCells
{
    /// <returns>A copy of the workbook.</returns>
    public static MemoryStream AsText(Stream file)
    {
        var copy = new MemoryStream();
        file.Position = 0;
        file.CopyTo(copy);
        using var document = SpreadsheetDocument.Open(copy, isEditable: true);
        foreach (var part in document.WorkbookPart!.WorksheetParts.Where(HasDates))
        {
            foreach (var cell in part.Worksheet.Descendants<Cell>().Where(cell => cell.DataType?.InnerText == "d"))
            {
                cell.DataType = CellValues.String;
                if (cell.CellValue is { } value)
                    value.Text = TextOf(value.Text);
            }
        }

        return copy;
    }

    // A sheet's whole tree takes many times the memory of its text, so only one that needs it is loaded.
    private static bool HasDates(WorksheetPart part)
    {
        using var content = part.GetStream(FileMode.Open, FileAccess.Read);
        using var reader = System.Xml.XmlReader.Create(content);
        while (reader.Read())
        {
            if (reader.LocalName == "c" && reader.GetAttribute("t") == "d")
                return true;
        }

        return false;
    }

    // A spreadsheet shows the time as it is written, whatever zone follows it.
    private static string TextOf(string iso)
    {
        if (!DateTimeOffset.TryParse(iso, CultureInfo.InvariantCulture, out var moment))
            return iso;
        bool isTimeOfDay = iso is [_, _, ':', ..];
        return WorkbookCell.TextOf(isTimeOfDay ? DateTime.MinValue + moment.TimeOfDay : moment.DateTime);
    }
}
