namespace HiMtf.Tests;

/// <summary>
/// A member that does only what its test says. All that it gets must pass QuickFIX/n's validation under both
/// dictionaries.
/// </summary>
internal sealed class TestMember(TestVenue venue, string compId)
{
    private string _stream = "";
    private int _lastId;

    public SimLink Link { get; private set; }

    public int NextSeqNum { get; set; } = 1;

    public bool IsMifid { get; set; }

    public bool Validates { get; set; } = true;

    public string LastId => $"o{_lastId}";

    public string Now => Wire.Stamp(venue.Clock.GetUtcNow());

    public static string Names(string isin) => $"55={isin}|48={isin}|22=4|";

    public TestMember Connect(string address = "127.0.0.1")
    {
        (Link, _stream) = (venue.Network.Connect(address), "");
        return this;
    }

    public List<Wire> LogOn(string fields = "", int heartBtInt = 0)
    {
        NextSeqNum = fields.Contains("141=Y", StringComparison.Ordinal) ? 1 : NextSeqNum;
        return Ask("A", $"98=0|108={heartBtInt}|{fields}");
    }

    /// <summary>Drops the line, and lets the venue notice.</summary>
    public void Drop()
    {
        Link.Drop();
        venue.Wait(100);
    }

    /// <summary>Completes a Logout, which shows that it has read all that it was sent.</summary>
    public void LogOut()
    {
        Assert.Equal("5", Ask("5")[^1].Type);
        Drop();
    }

    /// <summary>Waits a minute for the venue to ask, and shows that it has read all that it was sent.</summary>
    public void ConfirmReading()
    {
        venue.Wait(60_200);
        Ask("0", $"112={Read().Last(message => message.Type == "1")[112]}|");
    }

    public string Compose(string type, string fields, int? seqNum = null, string header = "") =>
        Wire.Frame($"35={type}|34={seqNum ?? NextSeqNum++}|49={compId}|56={venue.CompId}|52={Now}|{header}{fields}");

    public void Send(string type, string fields = "", int? seqNum = null, string header = "") =>
        Link.Write(Wire.Bytes(Compose(type, fields, seqNum, header)));

    public List<Wire> Ask(string type, string fields = "", int? seqNum = null, string header = "")
    {
        Send(type, fields, seqNum, header);
        var answers = Read();
        if (type != "5" || Link.HasEnded)
            return answers;

        // The venue may pause before it answers a Logout.
        venue.Wait(20);
        return [.. answers, .. Read()];
    }

    public List<Wire> Read()
    {
        List<Wire> messages = [];
        for (venue.Settle(); Link.Read() is { Length: > 0 } bytes; venue.Wait(1))
        {
            _stream += Wire.Text(bytes);
            messages.AddRange(Wire.Take(ref _stream));
            if (bytes.Length < Link.Capacity / 2)
                break;
        }

        foreach (var message in Validates ? messages : [])
        {
            Wire.Validate(message.ToString(), Wire.Ours);
            Wire.Validate(message.ToString(), IsMifid ? Wire.Ours : Wire.Stock);
            FixConditions.Check(message);
        }

        return messages;
    }

    public string NextId() => $"o{++_lastId}";

    public string OrderFields(string isin, char side, object quantity, object price, string more = "")
    {
        string type = price is null ? "40=K" : $"40=2|44={price}";
        return $"11={NextId()}|{Names(isin)}54={side}|60={Now}|38={quantity}|{type}|{more}";
    }

    public List<Wire> Order(string isin, char side, object quantity, object price, string more = "") =>
        Ask("D", OrderFields(isin, side, quantity, price, more));

    public List<Wire> Replace(string id, string isin, char side, object quantity, object price, string more = "") =>
        Ask("G", OrderFields(isin, side, quantity, price, $"41={id}|{more}"));

    /// <summary>A side with no price is left out.</summary>
    public List<Wire> Quote(string isin, object bid, object offer, object size = null, bool rfe = false)
    {
        string type = rfe ? "537=2|" : "";
        string bidSide = bid is null ? "" : $"132={bid}|134={size ?? 100}|";
        string offerSide = offer is null ? "" : $"133={offer}|135={size ?? 100}|";
        return Ask("S", $"117={NextId()}|{type}{Names(isin)}{bidSide}{offerSide}");
    }

    public List<Wire> Cancel(string id, string isin, char side) =>
        Ask("F", $"11={NextId()}|41={id}|{Names(isin)}54={side}|60={Now}|");
}
