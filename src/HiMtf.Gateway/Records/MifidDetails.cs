using HiMtf.Engine.Translation;
using HiMtf.Fix;

namespace HiMtf.Gateway.Records;

/// <summary>An order's attribution in the terms of RTS 24.</summary>
internal sealed class MifidDetails
{
    // Values of PartyRole(452).
    private const string ClientRole = "3";
    private const string ExecutingTraderRole = "12";
    private const string CorrespondentBrokerRole = "26";
    private const string DecisionMakerRole = "122";

    // Values of OrderAttributeType(2594).
    private const string AggregatedOrder = "0";
    private const string PendingAllocation = "1";
    private const string LiquidityProvision = "2";

    // The party and the order attribute that the fields being read belong to.
    private string _party = "";
    private string _attribute = "";

    public string Account { get; set; } = "";

    public string Client { get; set; } = "";

    public string DecisionMaker { get; set; } = "";

    public string Executor { get; set; } = "";

    public string Broker { get; set; } = "";

    public string Capacity { get; set; } = "";

    public bool IsDirectAccess { get; set; }

    public bool ProvidesLiquidity { get; set; }

    public static MifidDetails Of(ReadOnlySpan<byte> attribution)
    {
        var details = new MifidDetails();
        var fields = new FieldCursor(attribution);
        while (fields.MoveNext())
            details.Take(fields.Tag, RecordSheet.Text(fields.Value));
        return details;
    }

    private static string CapacityOf(string orderCapacity) =>
        orderCapacity switch
        {
            "P" or "G" => "DEAL",
            "R" => "MTCH",
            _ => "AOTC",
        };

    private void Take(int tag, string value)
    {
        switch (tag)
        {
            case Tag.Account:
                Account = value;
                break;
            case Tag.PartyID:
                _party = value;
                break;
            case Tag.PartyRole:
                TakeParty(value);
                break;
            case Tag.OrderCapacity:
                Capacity = CapacityOf(value);
                break;
            case Tag.OrderRestrictions:
                // 5 is "acting as market maker or specialist in the security".
                ProvidesLiquidity |= value.Split(' ').Contains("5");
                break;
            case Tag.OrderOrigination:
                // 5 is "order received from a direct access customer".
                IsDirectAccess = value == "5";
                break;
            case Tag.OrderAttributeType:
                _attribute = value;
                break;
            case Tag.OrderAttributeValue when value == "Y":
                TakeAttribute();
                break;
        }
    }

    private void TakeParty(string role)
    {
        switch (role)
        {
            case ClientRole:
                Client = _party;
                break;
            case ExecutingTraderRole:
                Executor = _party;
                break;
            case CorrespondentBrokerRole:
                Broker = _party;
                break;
            case DecisionMakerRole:
                DecisionMaker = _party;
                break;
        }
    }

    // Attributes come after the parties, and a client that is named is kept.
    private void TakeAttribute()
    {
        switch (_attribute)
        {
            case AggregatedOrder when Client.Length == 0:
                Client = "AGGR";
                break;
            case PendingAllocation when Client.Length == 0:
                Client = "PNAL";
                break;
            case LiquidityProvision:
                ProvidesLiquidity = true;
                break;
        }
    }
}
