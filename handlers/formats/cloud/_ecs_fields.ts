// The names in ECS 9, and which of them are objects. Each object has a list of its members:
//
// - `name` holds a value.
// - `name=other` is an object with the members of the list `other`.
// - `name=` is an object that is seldom logged, and whose members are not listed.

const PEER = "address as=as bytes domain geo=geo ip mac nat=nat packets port registered_domain " +
  "subdomain top_level_domain user=user";

/** The top-level objects. */
export const OBJECTS: Record<string, string> = {
  agent: "build= ephemeral_id id name type version",
  client: PEER,
  cloud: "account=named availability_zone entity= instance=named machine= origin= project=named " +
    "provider region service= target=",
  container: "cpu= disk= id image=image labels= memory= name network= runtime security_context=",
  data_stream: "dataset namespace type",
  destination: PEER,
  device: "id manufacturer model=model product=named serial_number type vendor=named",
  dll: "code_signature= hash= name origin_referrer_url origin_url path pe=",
  dns: "answers= header_flags id op_code question= resolved_ip response_code type",
  ecs: "version",
  email: "attachments= bcc=addressee cc=addressee content_type delivery_timestamp direction " +
    "from=addressee local_id message_id origination_timestamp reply_to=addressee " +
    "sender=addressee subject to=addressee x_mailer",
  entity:
    "attributes= behavior= display_name id last_seen_timestamp lifecycle= metrics= name raw= " +
    "reference relationships= source sub_type target= type",
  error: "code id message stack_trace type",
  event:
    "action agent_id_status category code created dataset duration end hash id ingested kind " +
    "module original outcome provider reason reference risk_score risk_score_norm sequence " +
    "severity start timezone type url",
  faas: "coldstart execution id name trigger= version",
  file: "accessed attributes code_signature= created ctime device directory drive_letter elf= " +
    "extension fork_name gid group hash= inode macho= mime_type mode mtime name " +
    "origin_referrer_url origin_url owner path pe= size target_path type uid x509=",
  gen_ai: "agent= input= operation= output= provider= request= response= token= tool= usage=",
  group: "domain id name",
  host: "architecture boot= cpu= disk= domain entity= geo=geo hostname id ip mac name network= " +
    "os=os pid_ns_ino risk= target= type uptime",
  http: "request=request response=response version",
  labels: "",
  log: "file=logFile level logger origin=origin syslog=syslog",
  network:
    "application bytes community_id direction forwarded_ip iana_number inner= name packets " +
    "protocol transport type vlan=named",
  observer:
    "egress= geo=geo hostname ingress= ip mac name os=os product serial_number type vendor " +
    "version",
  orchestrator: "api_version cluster= entity= namespace organization resource= type",
  organization: "id name",
  package: "architecture build_version checksum description install_scope installed license name " +
    "path reference size type version",
  process:
    "args args_count code_signature= command_line elf= end entity_id entry_leader= env_vars " +
    "executable exit_code group=named group_leader= hash= interactive io= macho= name parent= " +
    "pe= pid previous= real_group=named real_user=named saved_group=named saved_user=named " +
    "session_leader= start supplemental_groups=named thread= title tty= uptime user=named " +
    "vpid working_directory",
  registry: "data= hive key path value",
  related: "hash hosts ip user",
  rule: "author category description id license name reference ruleset uuid version",
  server: PEER,
  service:
    "address entity= environment ephemeral_id id name node=node origin= state target= type " +
    "version",
  source: PEER,
  span: "id",
  threat: "enrichments= feed= framework group= indicator= software= tactic= technique=",
  tls: "cipher client= curve established next_protocol resumed server= version version_protocol",
  trace: "id",
  transaction: "id",
  url: "domain extension fragment full original password path port query registered_domain " +
    "scheme subdomain top_level_domain username",
  user: "changes=user domain effective=user email entity= full_name group=group hash id name " +
    "risk= roles target=user",
  user_agent: "device= name original os=os version",
  volume: "bus_type default_access device_name device_type dos_name file_system_type mount_name " +
    "nt_name product_id product_name removable serial_number size vendor_id vendor_name " +
    "writable",
  vulnerability:
    "category classification description enumeration id reference report_id scanner= score= " +
    "severity status",
};

/** The objects that stand only inside others. */
export const PARTS: Record<string, string> = {
  addressee: "address",
  as: "number organization=",
  body: "bytes content",
  coded: "code name",
  geo: "city_name continent_code continent_name country_iso_code country_name name postal_code " +
    "region_iso_code region_name timezone",
  image: "hash= name tag",
  logFile: "path",
  model: "identifier name",
  named: "id name",
  nat: "ip port",
  node: "name role roles",
  origin: "file=originFile function",
  originFile: "line name",
  os: "family full kernel name platform type version",
  request: "body=body bytes id method mime_type referrer",
  response: "body=body bytes mime_type status_code",
  syslog: "appname facility=coded hostname msgid priority procid severity=coded structured_data= " +
    "version",
};

// The members of ECS that are not text, and which values Elasticsearch takes for them. A name has the
// same type wherever it stands, but for the few that are listed with their parent.

export type Test = (value: unknown) => boolean;

/** A number may come as text. */
const isNumberBelow = (limit: number): Test => (value) =>
  (typeof value === "number" || /^-?\d+(\.\d+)?$/.test(`${value}`)) &&
  Math.abs(Number(value)) < limit;

function isAddress(value: unknown): boolean {
  return /^((25[0-5]|(2[0-4]|1\d|[1-9]|)\d)(\.(?!$)|$)){4}$/.test(`${value}`) ||
    /^[\da-f:.]*([\da-f]|::)$/i.test(`${value}`) && URL.canParse(`http://[${value}]`);
}

/** Milliseconds, or ISO 8601 with a day that exists. */
function isDate(value: unknown): boolean {
  const [, day] =
    /^(\d{4}-\d\d-\d\d)(T([01]\d|2[0-3])(:[0-5]\d(:[0-5]\d(\.\d{1,9})?)?)?(Z|[+-](0\d|1[0-4])(:?[0-5]\d)?)?)?$/
      .exec(`${value}`) ?? [];
  return day ? !!new Date(day).toJSON()?.startsWith(day) : isNumberBelow(2 ** 63)(value);
}

/** `{ lat, lon }`, `[lon, lat]` or `"lat,lon"`. */
export function isPoint(value: unknown): boolean {
  const { lat, lon, ...others } = Object(value);
  const parts = typeof value === "string"
    ? value.split(/, ?/)
    : Array.isArray(value)
    ? [...value].reverse()
    : [lat, lon, ...Object.keys(others)];
  return parts.length === 2 && isNumberBelow(90.000001)(parts[0]) &&
    isNumberBelow(180.000001)(parts[1]);
}

/** What tests a single value at a dotted path of ECS. Undefined if any will do. */
export function testFor(path: string): Test | undefined {
  const endsIn = (names: string) => new RegExp(`[._](${names})$`).test(path);
  if (endsIn("ip")) return isAddress;
  if (endsIn("count|seed|tokens")) {
    return isNumberBelow(path.startsWith("gen_ai.") ? 2 ** 31 : 2 ** 63);
  }
  if (
    endsIn(
      "(?<!data.)bytes|captured|chi2|columns|duration|entropy|entrypoint|(?<=event.)severity|exit_code|" +
        "(?<=facility.|severity.)code|length|(?<!command_)line|major|minor|(?<=as.|boot.)number|(?<!physical_)offset|packets|v?pid|port|" +
        "exponent|priority|rows|scanner_stats|sequence|sightings|size|skipped|status_code|(?<=thread.)id|ttl|uptime|virtual_address",
    )
  ) return isNumberBelow(2 ** 63);
  if (endsIn("base|environmental|penalty|score|score_norm|temperature|temporal|top_[kp]|usage")) {
    return isNumberBelow(3.4e38);
  }
  if (
    endsIn(
      "accessed|created|creation_date|[cm]time|end|ingested|installed|last_activity|modified_at|" +
        "not_after|not_before|occurred|seen|start|timestamp",
    )
  ) return isDate;
  if (
    endsIn(
      "coldstart|established|exceeded|exists|interactive|managed|mfa_enabled|privileged|removable|" +
        "resumed|same_as_process|stripped|trusted|valid|writable",
    )
  ) return (value) => /^(true|false)$/.test(`${value}`);
  return undefined;
}
