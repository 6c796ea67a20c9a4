using HiMtf.Fix;

namespace HiMtf.Gateway;

/// <summary>An order's attribution in the terms of RTS 24.</summary>
internal sealed record MifidDetails(string Account = "", string Client = "", string DecisionMaker = "", string Executor = "", string Capacity = "", bool IsDirectAccess = false, bool ProvidesLiquidity = false)
{
    public static MifidDetails Of(ReadOnlySpan<byte> attribution)
    {
        var details = new MifidDetails();
        string party = "", attribute = "";
        foreach (string[] field in RecordSheet.Text(attribution).Split('\u0001', StringSplitOptions.RemoveEmptyEntries).Select(field => field.Split('=', 2)))
        {
            int tag = int.Parse(field[0], null);
            (party, attribute) = (tag == Tag.PartyID ? field[1] : party, tag == Tag.OrderAttributeType ? field[1] : attribute);
            details = (tag, field[1]) switch
            {
                (Tag.Account, var account) => details with { Account = account },
                (Tag.PartyRole, "3") => details with { Client = party },
                (Tag.PartyRole, "122") => details with { DecisionMaker = party },
                (Tag.PartyRole, "12") => details with { Executor = party },
                (Tag.OrderCapacity, var capacity) => details with { Capacity = capacity switch { "P" or "G" => "DEAL", "R" => "MTCH", _ => "AOTC" } },
                (Tag.OrderOrigination, "5") => details with { IsDirectAccess = true },
                (Tag.OrderAttributeValue, "Y") when attribute == "2" => details with { ProvidesLiquidity = true },
                _ => details,
            };
        }

        return details;
    }
}
