namespace HiMtf.Tests;

/// <summary>A member whose program has run away: it sends one request over and over, and ignores the answers.</summary>
internal sealed class SimLooper(TestVenue venue, Random random)
{
    private const string Time = "60=20261014-08:00:00|";
    private const string Order = $"D|11=x#|55={Protected}|54=1|{Time}38=1|40=2|44=97|";

    // Each is a MsgType and its fields, with # for a fresh number.
    private static readonly string[] _requests =
    [
        Order,
        $"D|11=x#|55=NOTHING|54=1|{Time}38=1|40=2|44=1|",
        $"D|11=x#|55={Protected}|54=2|{Time}38=900|40=2|44=97|59=4|",
        $"F|11=x#|41=none|55={Protected}|54=1|{Time}",
        $"G|11=x#|41=x1|55={Protected}|54=1|{Time}38=2|40=2|44=96|",
        $"H|11=x1|55={Protected}|54=1|",
        "AF|584=s#|585=7|",
        $"AF|584=s#|585=1|55={Protected}|",
        $"q|11=x#|530=7|{Time}",
        $"q|11=x#|530=1|55={Bull}|{Time}",
        $"S|117=q#|55={Protected}|132=99|134=1|",
        "Z|117=z#|298=4|",
        $"i|117=m#|296=1|302=s|304=1|295=1|299=a|55={Bull}|132=2|134=1|",
        "x|320=l#|559=4|",
        $"e|324=e#|55={SimConfig.Idle}|263=1|",
        "g|335=g#|263=1|",
        $"V|262=v#|263=1|264=0|265=1|267=4|269=0|269=1|269=2|269=4|146=3|55={Protected}|55={Bcp}|55={SimConfig.Idle}|",
        "0|",
        "1|112=t#|",
        "2|7=1|16=0|",
        "3|45=1|",
        "B|148=h|33=1|58=t|",
        "D|11=x#|",
    ];

    private readonly bool _hasManyOrders = random.Next(12) == 0;
    private string _request;
    private SimLink _link;
    private int _seqNum;
    private int _lastId;

    public void Step()
    {
        _link?.Read();
        if (_link is null || _link.HasEnded)
            LogOn();
        else if (random.Next(8) == 0)
            Drop();
        else
            Repeat(_request, random.Next(1, _request.StartsWith("AF", StringComparison.Ordinal) ? 4 : 60));
    }

    public void Drop()
    {
        _link?.Drop();
        _link = null;
    }

    private void LogOn()
    {
        _link = venue.Network.Connect();
        _seqNum = 0;
        Repeat("A|98=0|108=0|141=Y|", 1);

        // More than one step's worth, and then mostly requests about all of them.
        bool floods = _hasManyOrders && _lastId < 700;
        if (floods)
            Repeat(Order, 600);
        _request = _requests[floods ? random.Next(6, 9) : random.Next(_requests.Length)];
    }

    private void Repeat(string request, int count)
    {
        string header = $"49={SimConfig.Looper}|56=HIMTF|52={Wire.Stamp(venue.Clock.GetUtcNow())}|";
        for (; count > 0; count--)
        {
            string[] parts = request.Replace("#", $"{_lastId++}", StringComparison.Ordinal).Split('|', 2);
            _link.Write(Wire.Bytes(Wire.Frame($"35={parts[0]}|34={++_seqNum}|{header}{parts[1]}")));
        }
    }
}
