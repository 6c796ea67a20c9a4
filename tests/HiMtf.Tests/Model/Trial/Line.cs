using System.Text;
using System.Text.RegularExpressions;

namespace HiMtf.Tests.Model;

/// <summary>One session's connection to the real venue. After a break it asks for what it has missed.</summary>
internal sealed partial class Line(TestVenue venue, string compId, string firm)
{
    private readonly TestMember _member = new(venue, compId);
    private readonly string _sendingTime = Wire.Stamp(venue.Clock.GetUtcNow());
    private long _expected = 1;

    public string CompId => compId;

    public string Firm => firm;

    /// <summary>This step's reports, each with the session whose order it is about.</summary>
    public List<(string Owner, Report Report)> Reports { get; } = [];

    /// <summary>The texts of this step's warnings and breaches.</summary>
    public List<string> RiskNews { get; } = [];

    public void LogOn()
    {
        _member.Connect();
        Send("A", $"98=0|108=0|789={_expected}|");
    }

    public void Drop() => _member.Link.Drop();

    public void Send(string type, string fields)
    {
        string body = $"35={type}|34={_member.NextSeqNum++}|49={compId}|56={venue.CompId}|52={_sendingTime}|{fields}";
        byte[] bytes = Encoding.Latin1.GetBytes($"8=FIX.4.4|9={body.Length}|{body}10=000|");
        bytes.AsSpan().Replace((byte)'|', (byte)1);
        byte sum = 0;
        foreach (byte next in bytes.AsSpan()[..^7])
            sum += next;
        sum.TryFormat(bytes.AsSpan()[^4..], out _, "D3", null);
        _member.Link.Write(bytes);
    }

    public FieldReader Receive() => new(_member.Link.BytesToMember == 0 ? [] : _member.Link.Read());

    public void ReadReports()
    {
        Reports.Clear();
        RiskNews.Clear();
        Report report = null;
        string owner = compId;
        for (var field = Receive(); field.Next(); )
        {
            if (field.Tag == 35)
                report = new Report(field.Text);
            else if (field.Tag == 34)
                _expected = Math.Max(_expected, field.Whole + 1);
            else if (field.Tag == 115)
                owner = field.Text;
            else if (field.Tag == 58 && report.Type == "B" && field.Text.StartsWith("RISK_", StringComparison.Ordinal))
                RiskNews.Add(field.Text);
            else if (field.Tag != 10)
                Read(field, report);
            else if (report.Type is not ("A" or "1" or "4" or "B"))
                Reports.Add((owner, report));
        }
    }

    private static void Read(in FieldReader field, Report report)
    {
        switch (field.Tag)
        {
            case 60:
                report.Time = field.RomeTime;
                break;
            case 126 when report.Type == "R":
                report.Time = field.RomeTime.AddMilliseconds(-600);
                break;
            case 48:
                report.Isin = field.Text;
                break;
            case 11 or 117:
                report.Id = field.Text;
                break;
            case 41:
                report.OrigId = field.Text;
                break;
            case 150:
                report.ExecType = field.Text;
                break;
            case 39 or 297 or 531:
                report.Status = field.Text;
                break;
            case 54:
                report.Side = field.Letter;
                break;
            case 38 or 533:
                report.Quantity = field.Whole;
                break;
            case 44:
                report.Price = field.Price;
                break;
            case 32:
                report.LastQuantity = field.Whole;
                break;
            case 31:
                report.LastPrice = field.Price;
                break;
            case 14:
                report.Filled = field.Whole;
                break;
            case 151:
                report.Leaves = field.Whole;
                break;
            case 851:
                report.Liquidity = field.Text;
                break;
            case 37 when report.Type != "r":
                report.OrderId = field.Whole;
                break;
            case 527:
                report.TradeId = field.Whole;
                break;
            case 132:
                report.Bid = new Level(field.Price, 0);
                break;
            case 133:
                report.Offer = new Level(field.Price, 0);
                break;
            case 134:
                report.Bid = report.Bid with { Size = field.Whole };
                break;
            case 135:
                report.Offer = report.Offer with { Size = field.Whole };
                break;
            case 58 when report.Type == "r":
                report.Code = IsRefusal(report) ? field.Text.Split(':')[0] : null;
                report.Leaves = OrdersLeft().Match(field.Text) is { Success: true } left
                    ? int.Parse(left.Value, null)
                    : 0;
                break;
            case 58 when IsRefusal(report):
                report.Code = field.Text.Split(':')[0];
                break;
        }
    }

    [GeneratedRegex(@"\d+(?= orders? stays? live)")]
    private static partial Regex OrdersLeft();

    private static bool IsRefusal(Report report) =>
        (report.Type, report.Status) is ("8", "8") or ("AI", "5") or ("r", "0") or ("9" or "3" or "j" or "5", _);
}
